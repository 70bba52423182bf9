import { useNode } from "./node/index.ts"

export * from "./core.ts"
export { Threads } from "./threads/index.ts"

useNode()
