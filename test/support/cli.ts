import { execFile } from "node:child_process"
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs"
import { constants, tmpdir } from "node:os"
import { dirname, join } from "node:path"
import { fileURLToPath } from "node:url"
import { afterAll } from "vitest"

export const ROOT = fileURLToPath(new URL("../../", import.meta.url))
export const CLI = join(ROOT, "dist/cli.js")

export const exec = (file, args, { cwd = ROOT, env = {} } = {}) =>
  new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    const { FORCE_COLOR: _, NO_COLOR: __, NODE_PATH: ___, ...inherited } = process.env
    execFile(file, args, { cwd, env: { ...inherited, ...env }, maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({
        code: error?.signal ? 128 + constants.signals[error.signal] : Number(error?.code ?? 0),
        stdout,
        stderr,
      }),
    )
  })

export const waitfree = (args, options = {}) => exec(process.execPath, [CLI, ...args], options)

/** An empty folder, with a space in its name, that is removed after the file's tests. */
export const folder = () => {
  const cwd = mkdtempSync(join(tmpdir(), "wait free "))
  afterAll(() => rmSync(cwd, { recursive: true, force: true }))
  const write = (name, content) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true })
    writeFileSync(join(cwd, name), content)
    return name
  }
  return { cwd, write, path: (name) => join(cwd, name) }
}

/** A user's project, in which `waitfree` is this checkout as it was last built. */
export const project = (type = "module") => {
  const made = folder()
  made.write("package.json", JSON.stringify({ type }))
  mkdirSync(made.path("node_modules"))
  symlinkSync(ROOT, made.path("node_modules/waitfree"))
  for (const name of ["effect", "vitest", "@types"])
    symlinkSync(join(ROOT, "node_modules", name), made.path(`node_modules/${name}`))
  return { ...made, waitfree: (...args) => waitfree(args, { cwd: made.cwd }) }
}

export const TSC = [
  join(ROOT, "node_modules/typescript/bin/tsc"),
  ..."--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2023 --types node --allowImportingTsExtensions".split(
    " ",
  ),
]
