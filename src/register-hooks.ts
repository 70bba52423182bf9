// Node 20 runs these on a thread of its own.

import type { LoadHook, ResolveHook } from "node:module"
import { completed, loadUserCode } from "./loading/index.ts"

export const resolve: ResolveHook = (specifier, context, next) => next(completed(specifier, context.parentURL), context)

export const load: LoadHook = (url, context, next) => loadUserCode(url) ?? next(url, context)
