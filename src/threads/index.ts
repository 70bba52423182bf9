export { Threads } from "./interpreter.ts"
