import { existsSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { exec } from "./cli.ts"

const ROOT = join(tmpdir(), "waitfree-runtimes")

/** The path of a program from a conda-forge package, which is installed the first time that it is asked for. */
const installed = async (program, spec) => {
  const prefix = join(ROOT, spec.replace("=", "-"))
  const path = join(prefix, "bin", program)
  if (existsSync(path)) return path
  const { code, stderr } = await exec("micromamba", ["create", "-y", "-q", "-p", prefix, "-c", "conda-forge", spec])
  if (code !== 0) throw new Error(`this test needs micromamba, to install ${spec}. ${stderr}`)
  return path
}

export const nodeOf = async (version) =>
  process.version.startsWith(`v${version}.`) ? process.execPath : installed("node", `nodejs=${version}`)

export const bun = () => installed("bun", "bun")

export const deno = () => installed("deno", "deno")
