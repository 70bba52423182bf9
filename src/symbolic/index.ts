export { Symbolic } from "./interpreter.ts"
export { enumerate, type TraceOptions, traces } from "./traces/index.ts"
export type { SymbolicOptions } from "./verification.ts"
