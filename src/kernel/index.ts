export { type Cell, type Holds, makeCell } from "./cell.ts"
export { located, locator, sites } from "./located.ts"
export { answered, finder, onFiber } from "./primitive.ts"
export { type Entry, Runtime } from "./runtime.ts"
