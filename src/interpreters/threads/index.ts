export { Threads } from "./interpreter.ts"
export type { ThreadsOptions } from "./options.ts"
