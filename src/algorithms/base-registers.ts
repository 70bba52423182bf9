import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { choose, Local, type Memory, Register, read, write } from "../dsl/index.ts"

/** A register built from something else. It has a single writer. */
export interface RegisterObject<A, R = Memory> {
  readonly read: Effect.Effect<A, never, R>
  readonly write: (value: A) => Effect.Effect<void, never, R>
}

/** A write takes two steps, and between them a read may give any of `meanwhile(old, next)`. */
const flickering = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: A,
  meanwhile: (old: A, next: A) => ReadonlyArray<A>,
): RegisterObject<A> => {
  const possible = Register.make(name, Schema.Array(schema), [initial])
  const written = Local.make(`${name}.written`, schema, initial)
  return {
    read: Effect.flatMap(read(possible), (values) =>
      values.length === 1 ? Effect.succeed(values[0]) : choose(values),
    ),
    write: Effect.fnUntraced(function* (value: A) {
      yield* write(possible, meanwhile(yield* Local.get(written), value))
      yield* write(possible, [value])
      yield* Local.set(written, value)
    }),
  }
}

/** A safe register: a read that overlaps a write may give any value of `domain`. */
export const makeSafeRegister = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: NoInfer<A>,
  domain: ReadonlyArray<NoInfer<A>>,
): RegisterObject<A> => flickering(name, schema, initial, () => domain)

/** A regular register: a read that overlaps a write may give the old value or the new one, in any order. */
export const makeRegularRegister = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: NoInfer<A>,
): RegisterObject<A> => flickering(name, schema, initial, (old, next) => [old, next])
