import { isUserCode } from "./loading/index.ts"
import { rewrite } from "./rewriter/index.ts"

/** The part of a Vite plugin that this one has. Vite itself is no dependency. */
export interface Plugin {
  readonly name: string
  readonly enforce: "pre"
  readonly transform: (source: string, id: string) => { code: string; map: string } | undefined
}

/** Rewrites the project's own modules, so that their native loops fold. It goes in `plugins` of a vitest config. */
export default function waitfree(): Plugin {
  return {
    name: "waitfree",
    enforce: "pre",
    transform: (source, id) => {
      const [file, query = ""] = id.split("?")
      const isCode = !id.startsWith("\0") && !/\b(raw|url)\b/.test(query) && isUserCode(file)
      const rewritten = isCode ? rewrite(source, file) : undefined
      return rewritten && { code: rewritten.code, map: rewritten.map(file) }
    },
  }
}
