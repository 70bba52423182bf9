export { LINE } from "./blocks.ts"
export { type MemoryBuffers, newMemory, SharedMemory } from "./shared-memory.ts"
export { decode, encode } from "./wire.ts"
