import { sourceOf } from "../node/index.ts"
import { isLibrary } from "../source/index.ts"

/** Where in the user's own code an error was thrown, as " (file:line)", or nothing. */
export const blame = (error: unknown): string => {
  const source = error instanceof Error ? sourceOf(error, isLibrary) : undefined
  return source === undefined ? "" : ` (${source.file}:${source.line})`
}
