import * as Effect from "effect/Effect"
import type * as Schema from "effect/Schema"
import { type Identity, Local, type Memory, processCount, Register, read, self, write } from "../dsl/index.ts"
import type { RegisterObject } from "./base-registers.ts"
import { upTo } from "./collect.ts"
import { askMajority, type Numbered, newest, numbered, tolerating } from "./majority-register.ts"

/**
 * The majority register made atomic. A reader remembers the newest version it has seen, which is enough if it is the
 * only one. With `readers: "many"`, the default, it also tells the others, by storing that version on a majority
 * before it returns. So each base object has one register for each process, and a read costs two rounds.
 */
export const makeAtomicRegister = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: NoInfer<A>,
  options?: { readonly t?: number; readonly readers?: "one" | "many" },
): RegisterObject<A, Memory | Identity> => {
  const objects = tolerating(name, options?.t ?? 1)
  const zero = { number: 0, value: initial }
  const base = Register.array(name, numbered(schema), zero, { writer: (_, process) => process })
  const known = Local.make(`${name}.known`, numbered(schema), zero)

  const store = Effect.fnUntraced(function* (version: Numbered<A>) {
    const i = yield* self
    yield* askMajority(objects, (b) => write(base.at(b, i), version))
  })

  const query = Effect.gen(function* () {
    const i = yield* self
    const others = upTo(yield* processCount).filter((process) => process !== i)
    const newestAt = (b: number) =>
      Effect.map(
        Effect.forEach(others, (k) => read(base.at(b, k))),
        (all) => newest([zero, ...all]),
      )
    return newest([yield* Local.get(known), ...(yield* askMajority(objects, newestAt))])
  })

  return {
    write: Effect.fnUntraced(function* (value: A) {
      const version = { number: (yield* Local.get(known)).number + 1, value }
      yield* Local.set(known, version)
      yield* store(version)
    }),
    read: Effect.gen(function* () {
      const version = yield* query
      const isNews = version.number > (yield* Local.get(known)).number
      yield* Local.set(known, version)
      if (isNews && options?.readers !== "one") yield* store(version)
      return version.value
    }),
  }
}
