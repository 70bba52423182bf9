import { vitePlugin } from "./source/index.ts"

/** The part of a Vite plugin that can be called directly. Vite itself is no dependency. */
export interface Plugin {
  readonly name: string
  readonly enforce: "pre"
  readonly transform: (source: string, id: string) => { code: string; map: string } | undefined
}

/** A string is a glob, from the project's root. A regular expression is tried on the whole path. */
export interface PluginOptions {
  /** Rewrite just these files, and not those that the imports lead to. */
  readonly include?: string | RegExp | ReadonlyArray<string | RegExp>
  /** Never rewrite these. */
  readonly exclude?: string | RegExp | ReadonlyArray<string | RegExp>
}

/** Rewrites the modules that can matter to a check, so that their native loops fold. It goes in vitest's `plugins`. */
export default function waitfree({ include, exclude, ...others }: PluginOptions = {}): Plugin {
  const [stray] = Object.keys(others)
  if (stray !== undefined) throw new Error(`the waitfree plugin has no option ${stray}. It has include and exclude`)
  return vitePlugin(include, exclude)
}
