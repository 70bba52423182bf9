// Run from src, as in the tests, a worker is TypeScript. This file is not part of the build.

// Effect comes first, because it loads much more slowly through hooks.
import "effect/Effect"
import "effect/Schema"
import { pathToFileURL } from "node:url"
import { register } from "tsx/esm/api"

register({ tsconfig: false })
await import(pathToFileURL(process.argv[2]).href)
