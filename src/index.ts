import { useNode } from "./node/index.ts"

export * from "./core.ts"
export { Threads, type ThreadsOptions } from "./threads/index.ts"

useNode()
