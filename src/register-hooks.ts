// Node 20 runs these on a thread of its own.

import { type HooksData, hooksFor, type ImportHooks } from "./source/index.ts"

let hooks: ImportHooks

export const initialize = (data: HooksData): void => {
  hooks = hooksFor(data)
}

export const resolve: ImportHooks["resolve"] = (...given) => hooks.resolve(...given)

export const load: ImportHooks["load"] = (...given) => hooks.load(...given)
