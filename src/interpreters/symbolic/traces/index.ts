export { enumerate, type TraceOptions } from "./enumerate.ts"
export { traces } from "./traces.ts"
