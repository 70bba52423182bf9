import { sep } from "node:path"
import { pathInPackage, sourceOf } from "../node/index.ts"

const NOT_THE_USERS = [pathInPackage("src/"), pathInPackage("dist/"), `${sep}node_modules${sep}`]

/** Where in the user's own code an error was thrown, as " (file:line)", or nothing. */
export const blame = (error: unknown): string => {
  const source = error instanceof Error ? sourceOf(error, NOT_THE_USERS) : undefined
  return source === undefined ? "" : ` (${source.file}:${source.line})`
}
