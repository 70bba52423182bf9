import * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import { BaseObject, Local, type Memory, quorum, Register, read, send, write } from "../dsl/index.ts"
import type { RegisterObject } from "./base-registers.ts"

export interface Numbered<A> {
  readonly number: number
  readonly value: A
}

export const numbered = <A>(value: Schema.Schema<A>): Schema.Schema<Numbered<A>> =>
  Schema.Struct({ number: Schema.Int, value })

export const newest = <A>(versions: ReadonlyArray<Numbered<A>>): Numbered<A> =>
  versions.reduce((best, version) => (version.number > best.number ? version : best))

/** Sends a request to every object, and waits for a majority of the answers to it. */
export const askMajority = <A, R>(
  objects: ReadonlyArray<BaseObject>,
  request: (index: number) => Effect.Effect<A, never, R>,
): Effect.Effect<ReadonlyArray<A>, never, R | Memory> =>
  Effect.flatMap(
    Effect.forEach(objects, (object) => send(object, request(object.index))),
    (tickets) => quorum(Math.floor(objects.length / 2) + 1, tickets),
  )

export const majorityRegisterOn = <A>(
  objects: ReadonlyArray<BaseObject>,
  name: string,
  schema: Schema.Schema<A>,
  initial: A,
): RegisterObject<A> => {
  const base = Register.array(name, numbered(schema), { number: 0, value: initial })
  const writes = Local.make(`${name}.writes`, Schema.Int, 0)
  return {
    write: Effect.fnUntraced(function* (value: A) {
      const number = (yield* Local.get(writes)) + 1
      yield* Local.set(writes, number)
      yield* askMajority(objects, (b) => write(base.at(b), { number, value }))
    }),
    read: Effect.map(
      askMajority(objects, (b) => read(base.at(b))),
      (versions) => newest(versions).value,
    ),
  }
}

/** 2t+1 base objects, up to t of which may never answer. */
export const tolerating = (name: string, t: number): ReadonlyArray<BaseObject> =>
  BaseObject.group(name, { count: 2 * t + 1, silent: t })

/**
 * A single-writer register on 2t+1 base registers, each of which applies one process's requests in order. It is
 * regular but not atomic. Each call is one round of requests, and ends even if t base registers never answer.
 */
export const makeMajorityRegister = <A>(
  name: string,
  schema: Schema.Schema<A>,
  initial: NoInfer<A>,
  t = 1,
): RegisterObject<A> => majorityRegisterOn(tolerating(name, t), name, schema, initial)
