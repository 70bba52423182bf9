// Run from src, as in the tests, the worker itself is TypeScript. The compiler leaves this file out of dist.
import { createJiti } from "jiti"

await createJiti(import.meta.url, { interopDefault: false, sourceMaps: true }).import("./worker.ts")
