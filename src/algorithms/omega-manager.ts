import * as Effect from "effect/Effect"
import type * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import type { Identity, Memory, Omega } from "../dsl/index.ts"
import { ContentionManager, leader, Register, self, write } from "../dsl/index.ts"
import { byRow, collect } from "./collect.ts"
import { type Close, implement } from "./implement.ts"

const raised = Register.array("manager.raised", Schema.Boolean, false, byRow)

const attempt = Effect.gen(function* () {
  const i = yield* self
  yield* write(raised.at(i), true)
  while (true) {
    const candidates = (yield* collect(raised)).flatMap((flag, k) => (flag ? k : []))
    if ((yield* leader(candidates)) === i) return
  }
})

const resign = Effect.flatMap(self, (i) => write(raised.at(i), false))

/**
 * Makes an obstruction-free operation lock-free: in the end, of the processes that want to run, only their leader
 * does. It is not wait-free, since the same leader may win every time.
 */
export const omegaManager: Layer.Layer<ContentionManager, never, Memory | Identity | Omega> = implement(
  ContentionManager,
  (close: Close<Memory | Identity | Omega>) => ({ try: close(attempt), resign: close(resign) }),
)
