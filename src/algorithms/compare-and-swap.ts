import * as Effect from "effect/Effect"
import * as Equal from "effect/Equal"
import * as Schema from "effect/Schema"
import type { Identity, Memory, ReadModifyWrite } from "../dsl/index.ts"
import { background, compareAndSwap, processCount, Register, read, self, write } from "../dsl/index.ts"

/** Compare-and-swap that answers with the value the object holds after the call. */
export type CompareAndSwap<A, R> = (expected: A, next: A) => Effect.Effect<A, never, R>

/** One step on one register. It always answers. */
export const makeReliableCas = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: NoInfer<A>,
): CompareAndSwap<A, ReadModifyWrite> => {
  const register = Register.make(name, schema, initial)
  return (expected, next) =>
    Effect.map(compareAndSwap(register, expected, next), (found) => (Equal.equals(found, expected) ? next : found))
}

export interface EmulatedCas<A> {
  /** Every process runs this first. In the host, it starts the task that serves the calls. */
  readonly start: Effect.Effect<void, never, Memory | Identity>
  readonly compareAndSwap: CompareAndSwap<A, Memory | Identity>
}

/**
 * Compare-and-swap from registers alone. Process `host` keeps the value and serves the callers in turn, so the object
 * is linearizable, but stops answering if the host crashes.
 */
export const makeEmulatedCas = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: NoInfer<A>,
  host: number,
): EmulatedCas<A> => {
  const Request = Schema.Struct({ expected: schema, next: schema })
  const Answer = Schema.Struct({ held: schema })
  const CS = Register.array(name, Schema.Union([Request, Answer]), { held: initial })

  const serve = Effect.gen(function* () {
    const n = yield* processCount
    let held = initial
    for (let i = 0; ; i = (i + 1) % n) {
      const request = yield* read(CS.at(host, i))
      if (!("next" in request)) continue
      if (Equal.equals(held, request.expected)) held = request.next
      yield* write(CS.at(host, i), { held })
    }
  })

  return {
    start: Effect.flatMap(self, (i) => (i === host ? background(serve) : Effect.void)),
    compareAndSwap: Effect.fnUntraced(function* (expected: A, next: A) {
      const slot = CS.at(host, yield* self)
      yield* write(slot, { expected, next })
      while (true) {
        const answer = yield* read(slot)
        if ("held" in answer) return answer.held
      }
    }),
  }
}
