import { Effect } from "effect"
import * as W from "../../../src/index.ts"
import {
  type Address,
  type Block,
  evaluate,
  fieldsOf,
  filled,
  type Program,
  partsOf,
  type RegisterName,
  type Scope,
  START,
  type Statement,
  type Term,
  type Test,
} from "./program.ts"
import { compareStamps, type Pointer, type Shared } from "./shared.ts"

/** An Effect for each body, and a function from the input to one for each operation. */
export interface Code {
  readonly bodies: ReadonlyArray<W.Process>
  readonly operations: ReadonlyArray<(input: unknown) => W.Process>
}

type Variables = Scope<unknown>

/**
 * The program in Effect's combinators. With `isFolded` each statement of a body is a turn of a `loop`, so that a position
 * holds only the nodes that are in variables.
 */
export const built = (program: Program, { heaps, initial, registers }: Shared, isFolded: boolean): Code => {
  const fields = fieldsOf(program)
  const valueIn = (scope: Variables, term: Term) => evaluate(term, scope, (name) => initial[name])
  const passes = ({ left, right, equal }: Test, scope: Variables) =>
    (valueIn(scope, left) === valueIn(scope, right)) === equal

  const registerIn = (scope: Variables, address: Address): W.Register<unknown> | null => {
    const parts = partsOf(address)
    if (parts !== undefined) return (valueIn(scope, parts[0]) as Pointer | null)?.[parts[1]] ?? null
    return address === "f" ? (scope.f as W.Register<unknown> | null) : registers[address as RegisterName]
  }

  const run = (block: Block, entry: Variables): W.Process<Variables> =>
    block.reduce<W.Process<Variables>>(
      (before, statement) => Effect.flatMap(before, (scope) => perform(statement, scope)),
      Effect.succeed(entry),
    )

  const fold = (block: Block, entry: Variables): W.Process<Variables> =>
    W.loop({ at: 0, scope: entry }, function* ({ at, scope }) {
      return at === block.length ? W.done(scope) : W.again({ at: at + 1, scope: yield* perform(block[at], scope) })
    })

  const perform = (statement: Statement, scope: Variables): W.Process<Variables> => {
    const value = (term: Term) => valueIn(scope, term)
    const assign = (answer: unknown) => ("into" in statement ? { ...scope, [statement.into]: answer } : scope)
    const step = (effect: W.Process) => Effect.map(effect, assign)
    const register = "at" in statement ? registerIn(scope, statement.at) : registers.N
    if (register === null) return Effect.succeed(scope)
    switch (statement.do) {
      case "read":
        return step(W.read(register))
      case "write":
        return step(W.write(register, value(statement.value)))
      case "swap":
        return step(W.swap(register, value(statement.value)))
      case "compareAndSet":
        return step(Effect.map(W.compareAndSet(register, value(statement.expected), value(statement.value)), Number))
      case "keep":
        return Effect.succeed({ ...scope, f: register })
      case "assign":
        return Effect.succeed(assign(value(statement.value)))
      case "alloc": {
        const values = filled(fields, statement.fields).map(([field, term]) => [field, value(term)])
        return step(heaps[statement.heap].alloc(Object.fromEntries(values)))
      }
      case "free": {
        const pointer = value(statement.pointer) as Pointer | null
        return step(pointer === null ? Effect.void : heaps[statement.heap].free(pointer))
      }
      case "timestamp":
        return Effect.map(W.timestamp, (s) => ({ ...scope, s }))
      case "stampAfter":
        return Effect.map(W.stampAfter([scope.t as W.Stamp | null]), (s) => ({ ...scope, s }))
      case "compareStamps":
        return Effect.succeed(assign(compareStamps(scope.s as W.Stamp | null, scope.t as W.Stamp | null)))
      case "atomically":
        return W.atomically(run(statement.body, scope))
      case "if":
        return run(passes(statement.test, scope) ? statement.body : statement.otherwise, scope)
      case "repeat":
        return run(Array(statement.times).fill(statement.body).flat(), scope)
      case "until":
        return W.loop(scope, (before) =>
          Effect.map(run(statement.body, before), (after) =>
            passes(statement.test, after) ? W.done(after) : W.again(after),
          ),
        )
    }
  }

  const whole = isFolded ? fold : run
  return {
    bodies: program.bodies.map(({ block, returns }) =>
      Effect.map(whole(block, START), (scope) => returns.map((name) => scope[name])),
    ),
    operations: (program.client?.operations ?? []).map(
      ({ block }) =>
        (x) =>
          Effect.map(whole(block, { ...START, x }), ({ y }) => y),
    ),
  }
}
