export { type Cell, type Holds, kept, makeCell } from "./cell.ts"
export {
  type Field,
  FREED,
  fieldOf,
  type HeapType,
  heapOf,
  identityOf,
  initialFields,
  isField,
  makeHeapType,
} from "./heap-type.ts"
export { located, locator } from "./located.ts"
export { exposeLoops } from "./loops.ts"
export { answered, finder, onFiber } from "./primitive.ts"
export { type Fuel, RunningCheck, type RunningTask, running, type Slip } from "./running.ts"
export { type Entry, Runtime } from "./runtime.ts"
export { schemaSignature } from "./schema-signature.ts"
export { skippedFiles } from "./skipped.ts"
export { attemptToGet, type Getters, type Use, usesIn } from "./uses.ts"
export { setWatcher, type WatchedFrame, type Watcher, watcherNow } from "./watcher.ts"
