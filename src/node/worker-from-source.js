// Run from src, as in the tests, a worker is TypeScript. This file is not part of the build.
import { createJiti } from "jiti"

await createJiti(import.meta.url, { interopDefault: false, sourceMaps: true }).import(process.argv[2])
