import * as Effect from "effect/Effect"
import * as Stream from "effect/Stream"
import { traces } from "waitfree"
import { catalogue } from "waitfree/algorithms"
import { size, timed } from "./probe.ts"

const WARM_UP_SIZE = 12

const enumerate = (n: number): Promise<void> => Effect.runPromise(Stream.runDrain(traces(catalogue["last-zero"](n))))

await enumerate(WARM_UP_SIZE)
await timed(() => enumerate(size))
