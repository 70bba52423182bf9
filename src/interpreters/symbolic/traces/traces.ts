// The traces as a Stream. It is made in pages, so that the event loop turns between them.

import * as Effect from "effect/Effect"
import * as Option from "effect/Option"
import * as Stream from "effect/Stream"
import type { Failure, Trace } from "../../../base/index.ts"
import { RunningCheck, type Scenario } from "../../../dsl/index.ts"
import { nextTick, supervised } from "../../shared/index.ts"
import { enumerate, type TraceOptions } from "./enumerate.ts"

const MAX_PAGE = 256

/**
 * Exactly one execution for each trace, lazily. If the program has cycles, each task stops when it comes back to a
 * position, and the traces in which one did have `complete: false`.
 */
export const traces = (scenario: Scenario, options: TraceOptions = {}): Stream.Stream<Trace, Failure> =>
  Stream.suspend(() => {
    const [source, check] = [enumerate(scenario, options), new RunningCheck()]
    const page = (size: number): readonly [Array<Trace>, Option.Option<number>] => {
      const found: Array<Trace> = []
      for (let i = 0; i < size; i++) {
        const next = source.next()
        if (next.done) return [found, Option.none()]
        if (next.value !== undefined) found.push(next.value.trace())
      }
      return [found, Option.some(Math.min(2 * size, MAX_PAGE))]
    }
    return Stream.paginate(1, (size) =>
      Effect.andThen(
        size < MAX_PAGE ? Effect.void : nextTick,
        supervised(() => page(size), check),
      ),
    )
  })
