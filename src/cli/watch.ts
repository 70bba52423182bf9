import { type ChildProcess, fork } from "node:child_process"
import { readdirSync, statSync } from "node:fs"
import { dirname, join, resolve } from "node:path"
import { setTimeout } from "node:timers/promises"
import { plural, UsageError } from "../base/index.ts"
import { importedFiles } from "../node/index.ts"
import { isFile } from "../source/index.ts"
import { EXIT_CODES } from "./exit.ts"
import { catalogueFor } from "./target.ts"
import { warn } from "./terminal.ts"

const POLL_MS = 100
const WATCHED = "WAITFREE_WATCHED"

interface Imports {
  readonly files: ReadonlyArray<string>
  /** If not, the source files beside them are watched too. */
  readonly areAll: boolean
}

/** Whether this process is one check of a `--watch`. */
export const isWatched = (): boolean => process.env[WATCHED] !== undefined && process.send !== undefined

/** Tells the watching process what the scenarios have imported. */
export const reportImports = (loaded: boolean): Promise<unknown> =>
  new Promise((sent) => {
    process.once("disconnect", () => process.kill(process.pid))
    process.send?.({ files: importedFiles(), areAll: loaded } satisfies Imports, sent)
  })

const orElse = <A>(run: () => A, instead: A): A => {
  try {
    return run()
  } catch {
    return instead
  }
}

const sourcesBeside = (files: ReadonlyArray<string>): Array<string> =>
  [...new Set(files.map((file) => dirname(file)))].flatMap((folder) =>
    orElse(() => readdirSync(folder), [])
      .filter((name) => /\.[cm]?[jt]sx?$/.test(name))
      .map((name) => join(folder, name)),
  )

/**
 * Runs this command again whenever a file changes, each time in a process of its own, so that no module is stale and no
 * fault ends the watch. It polls, which also sees an editor that saves by renaming.
 */
export const watchCommand = async (names: ReadonlyArray<string>): Promise<number> => {
  for (const name of names)
    if (Object.hasOwn(await catalogueFor(name), name) || !isFile(name))
      throw new UsageError({ message: `--watch needs a scenario file, and ${name} is not one` })
  const roots = names.map((each) => resolve(each))
  const stamps = new Map<string, number>()
  let imports: Imports = { files: roots, areAll: false }
  let [startedAt, isEnding] = [0, false]
  let child: ChildProcess | undefined

  /** A file that is new here may have been saved since the check read it. */
  const hasChanged = (): boolean =>
    [...new Set([...imports.files, ...(imports.areAll ? [] : sourcesBeside(imports.files))])].filter((file) => {
      const [known, stamp] = [stamps.get(file), orElse(() => statSync(file).ctimeMs, 0)]
      stamps.set(file, stamp)
      return known === undefined ? stamp > startedAt && stamp <= Date.now() + 1 : stamp !== known
    }).length > 0

  const start = (): void => {
    startedAt = Date.now()
    child = fork(process.argv[1], process.argv.slice(2), { env: { ...process.env, [WATCHED]: "1" } })
      .on("message", ({ files, areAll }: Imports) => {
        imports = { files: [...new Set([...roots, ...files, ...(areAll ? [] : imports.files)])], areAll }
      })
      .on("close", (_, signal) => {
        if (signal !== "SIGKILL" && !isEnding) warn(`watching ${plural(imports.files.length, "file")}; Ctrl-C ends it`)
      })
  }
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(signal, () => {
      isEnding = true
    })
  }

  hasChanged()
  for (start(); !isEnding; await setTimeout(POLL_MS)) {
    if (!hasChanged()) continue
    child?.kill("SIGKILL")
    do await setTimeout(POLL_MS / 2)
    while (hasChanged())
    process.stderr.write("\n")
    warn("a file has changed; checking again")
    start()
  }
  child?.kill("SIGKILL")
  return EXIT_CODES.interrupted
}
