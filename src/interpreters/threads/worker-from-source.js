// Run from src, as in the tests, the worker itself is TypeScript. The compiler leaves this file out of dist.
import { register } from "tsx/esm/api"

register()
await import("./worker.ts")
