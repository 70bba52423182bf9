// Bun compiles TypeScript itself and has none of Node's hooks, so there the loader only rewrites.

import { tryRewriting } from "../rewriter/index.ts"
import { cached } from "./cache.ts"
import type { Loader } from "./loader.ts"
import { readSource } from "./text.ts"

type Load = (found: { readonly path: string }) => { readonly contents: string } | undefined

export interface Bun {
  plugin(plugin: { name: string; setup(build: { onLoad(options: { filter: RegExp }, load: Load): void }): void }): void
}

export const hookBun = (bun: Bun, loader: Loader): void => {
  const load: Load = ({ path }) => {
    loader.follow(undefined, path)
    if (!loader.admit(path)) return undefined
    const source = readSource(path)
    const { contents, problem } = cached(path, ["bun", source], () => {
      const { rewritten, problem } = tryRewriting(source, path)
      return { contents: rewritten?.code ?? source, problem }
    })
    if (problem !== undefined) loader.ledger.add("skipped", path, problem)
    return { contents }
  }
  bun.plugin({ name: "waitfree", setup: (build) => build.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, load) })
}
