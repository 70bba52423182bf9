// Bun compiles TypeScript itself and has none of Node's hooks, so there the loader only rewrites.

import { tryRewriting } from "../rewriter/index.ts"
import { cached } from "./cache.ts"
import { patternOf } from "./folders.ts"
import type { Loader } from "./loader.ts"
import { dependentsOfWaitfree } from "./packages.ts"
import { readSource } from "./text.ts"

type Load = (found: { readonly path: string }) => { readonly contents: string }

export interface Bun {
  plugin(plugin: { name: string; setup(build: { onLoad(options: { filter: RegExp }, load: Load): void }): void }): void
}

export const hookBun = (bun: Bun, loader: Loader): void => {
  const load: Load = ({ path }) => {
    loader.follow(undefined, path)
    const source = readSource(path)
    if (!loader.admit(path)) return { contents: source }
    const { contents, problem } = cached(path, ["bun", source], () => {
      const { rewritten, problem } = tryRewriting(source, path)
      return { contents: rewritten?.code ?? source, problem }
    })
    if (problem !== undefined) loader.ledger.add("skipped", path, problem)
    return { contents }
  }
  // Bun takes whatever a plugin loads for an ES module, so CommonJS and other people's packages are left to it.
  const folders = [...dependentsOfWaitfree(process.cwd()).map(patternOf), "^"].join("|")
  const filter = new RegExp(`(${folders})(?!.*node_modules).*\\.(m?[jt]s|[jt]sx)$`)
  bun.plugin({ name: "waitfree", setup: (build) => build.onLoad({ filter }, load) })
}
