import { useNode } from "./node/index.ts"

export * from "./core.ts"
export { Threads, type ThreadsOptions } from "./interpreters/threads/index.ts"

useNode()
