import { Effect, Ref, Schema } from "effect"
import { Random } from "../../src/base/math/random.ts"
import { weakTimestamp } from "../../src/dsl/index.ts"
import * as W from "../../src/index.ts"
import { rewriteOrThrow } from "../../src/source/rewriter/rewrite.ts"
import type { Instant } from "./oracle/cells.ts"
import type { Target } from "./oracle/safety.ts"
import type { Temporal } from "./oracle/temporal.ts"
import {
  allowedBy,
  applyMethod,
  BASE_OBJECTS,
  type Block,
  type Body,
  bodyOf,
  candidatesOf,
  digest,
  type Expression,
  evaluate,
  kept,
  modified,
  operationsAsked,
  type Program,
  passes,
  resultOf,
  START,
  type Statement,
  type Variables,
} from "./program.ts"
import { sourceOf } from "./source.ts"

type Scope = Variables<W.Stamp>

const registers = W.Register.array("r", Schema.Int, 0)
const stamps = W.Register.array("s", Schema.NullOr(W.Stamp.schema), null)
const components = W.Snapshot.make("c", Schema.Int, 0)
const local = W.Local.make("l", Schema.Int, 0)

type Input = readonly [key: number, value: number]

export const spec: W.Spec<number> = {
  initial: 0,
  step: (held, name, input) => applyMethod(held, name, (input as Input)[1]),
  partition: (_, input) => (input as Input)[0],
}

export const looseSpec = W.Spec.nondeterministic<number>({
  initial: 0,
  step: (held, name, input) => allowedBy(held, name, (input as Input)[1]),
  partition: (_, input) => (input as Input)[0],
})

const compareStamps = ({ mine, theirs }: Scope): number =>
  mine === null || theirs === null ? Number(mine !== null) - Number(theirs !== null) : W.Stamp.order(mine, theirs)

/** Whether a statement needs its process's number itself. The others must not ask, or symmetry would never apply. */
const asksSelf = (statement: Statement): boolean =>
  [...Object.values(statement), ...Object.values("test" in statement ? statement.test : {})].includes("self")

const processOf = (program: Program, body: Body): W.Process<number | undefined> => {
  const n = program.processes.length
  const objects = W.BaseObject.group("o", { count: BASE_OBJECTS, ...program.objects })

  const run = (block: Block, entry: Scope): W.Process<Scope> =>
    Effect.gen(function* () {
      let scope = entry
      for (const statement of block) scope = yield* perform(statement, scope, asksSelf(statement) ? yield* W.self : -1)
      return scope
    })

  const perform = (statement: Statement, scope: Scope, self: number): W.Process<Scope> => {
    const value = (expression: Expression) => evaluate(expression, scope, self)
    const at = "at" in statement ? value(statement.at) % program.registers : 0
    const assign = (answer: unknown): Scope => ("into" in statement ? { ...scope, [statement.into]: answer } : scope)
    const step = <A>(effect: W.Process<A>, keep: (answer: A) => unknown = (answer) => answer) =>
      Effect.map(effect, (answer) => assign(keep(answer)))
    switch (statement.do) {
      case "read":
        return step(W.read(registers.at(at)))
      case "write":
        return step(W.write(registers.at(at), value(statement.value)))
      case "compareAndSwap":
        return step(W.compareAndSwap(registers.at(at), value(statement.expected), value(statement.value)))
      case "fetchAndAdd":
        return step(W.fetchAndAdd(registers.at(at), 1))
      case "compareAndSet":
        return step(W.compareAndSet(registers.at(at), value(statement.expected), value(statement.value)), Number)
      case "swap":
        return step(W.swap(registers.at(at), value(statement.value)))
      case "modify":
        return step(W.modify(registers.at(at), (old) => modified(old, value(statement.value))))
      case "update":
        return step(W.update(components, value(statement.value)))
      case "snapshot":
        return step(W.snapshot(components), (seen) => kept(seen, statement.keep))
      case "choose":
        return step(W.choose([0, 1, 2].slice(0, statement.among)))
      case "coin":
        return step(W.coin, Number)
      case "suspected":
        return step(W.suspected, (suspects) => Number(suspects.includes(value(statement.whom) % n)))
      case "leader":
        return step(W.leader(candidatesOf(statement.among, n)))
      case "timestamp":
        return Effect.map(W.timestamp, (mine) => ({ ...scope, mine }))
      case "weakTimestamp":
        return Effect.map(weakTimestamp, (mine) => ({ ...scope, mine }))
      case "stampAfter":
        return Effect.map(W.stampAfter(statement.after.map((name) => scope[name])), (mine) => ({ ...scope, mine }))
      case "readStamp":
        return Effect.map(W.read(stamps.at(at)), (theirs) => ({ ...scope, theirs }))
      case "writeStamp":
        return step(W.write(stamps.at(at), statement.value && scope[statement.value]))
      case "compareStamps":
        return Effect.succeed(assign(1 + compareStamps(scope)))
      case "assign":
        return Effect.succeed(assign(value(statement.value)))
      case "getLocal":
        return step(W.Local.get(local))
      case "setLocal":
        return step(W.Local.set(local, value(statement.value)))
      case "assert":
        return step(W.assert(passes(statement.test, scope, self), "generated"))
      case "atomically":
        return W.atomically(run(statement.body, scope))
      case "section":
        return W.section(statement.name, run(statement.body, scope))
      case "if":
        return run(passes(statement.test, scope, self) ? statement.body : statement.otherwise, scope)
      case "twice":
        if (statement.native) return run([...statement.body, ...statement.body], scope)
        return W.loop({ turn: 0, scope }, function* (state) {
          if (state.turn === 2) return W.done(state.scope)
          return W.again({ turn: state.turn + 1, scope: yield* run(statement.body, state.scope) })
        })
      case "until": {
        const test = (after: Scope) => passes(statement.test, after, self)
        if (!statement.carry) return W.until(run(statement.body, scope), test)
        return W.loop(scope, (before) =>
          Effect.map(run(statement.body, before), (after) => (test(after) ? W.done(after) : W.again(after))),
        )
      }
      case "forever":
        return W.forever(run(statement.body, scope))
      case "operation": {
        const { name, key, input } = statement
        const answer = Effect.map(run(statement.body, scope), ({ a }) => (name === "write" ? null : a))
        return Effect.map(W.operation(name, [key, value(input)], answer), (a) => ({ ...scope, a: a ?? scope.a }))
      }
      case "background":
        return step(W.background(run(statement.body, scope)))
      case "quorum": {
        const ask = (request: Block, i: number) =>
          W.send(
            objects[i],
            Effect.map(run(request, scope), ({ a }) => a),
          )
        const wait = (tickets: ReadonlyArray<W.Ticket<number>>) => W.quorum(statement.count, tickets)
        return step(Effect.flatMap(Effect.forEach(statement.requests, ask), wait), digest)
      }
    }
  }

  return Effect.map(run(body.block, START), (scope) => resultOf(body, scope))
}

const compiled = new WeakMap<Program, ReadonlyArray<W.Process<number | undefined>>>()

/** The program printed as source text, and run as it is or rewritten. */
const typedIn = (program: Program, { seed, isRewritten }: NonNullable<Program["typed"]>) => {
  if (!compiled.has(program)) {
    const random = new Random(seed)
    const source = sourceOf(program, (bound) => random.below(bound))
    const code = (isRewritten ? rewriteOrThrow(source, "generated.js").code : source).replace(/^import.*/, "")
    const given = { W, Ref, registers, stamps, components, local, kept, modified, digest, compareStamps, weakTimestamp }
    compiled.set(program, new Function("Effect", "given", `"use strict";${code}`)(Effect, given))
  }
  return compiled.get(program) as ReadonlyArray<W.Process<number | undefined>>
}

type Result = number | undefined

const instantOf = (view: W.View<Result>): Instant => ({
  results: () => view.results.map((result) => result ?? null),
  register: (index) => view.value(registers.at(index)),
  components: () => view.value(components),
  inside: (name) => view.inside(name),
})

const propertyOf = (target: Target | Temporal, index: number): W.Property<Result> => {
  const name = `probe-${index}`
  const onView = (test: (instant: Instant) => boolean) => (view: W.View<Result>) => test(instantOf(view))
  if (target.kind === "leadsTo") return W.Property.leadsTo(name, onView(target.p), onView(target.q))
  if (target.kind === "eventually")
    return W.Property.eventually<Result>(name, (view) => target.test(instantOf(view), view.crashed))
  return W.Property[target.kind](
    name,
    onView((instant) => target.hits(instant) === (target.kind === "reachable")),
  )
}

const { obstructionFree, lockFree, waitFree, terminates, deadlockFree, starvationFree } = W.Property
const CONDITIONS = [obstructionFree, lockFree, waitFree, terminates, deadlockFree, starvationFree]

/** The program in the real DSL. The property `anything` looks at nothing, which leaves the reductions the most room. */
export const scenarioOf = (program: Program, targets: ReadonlyArray<Target | Temporal> = []): W.Scenario => {
  const effects =
    program.typed === undefined
      ? program.bodies.map((body) => processOf(program, body))
      : typedIn(program, program.typed)
  return W.Scenario.make({
    name: "generated",
    processes: program.processes.map((_, process) => effects[program.bodies.indexOf(bodyOf(program, process))]),
    crashes: program.crashes,
    properties: [
      W.Property.always("anything", () => true),
      W.Property.linearizable(program.nondeterministic ? looseSpec : spec),
      ...targets.map(propertyOf),
      ...operationsAsked(program).flatMap((operation) => CONDITIONS.map((condition) => condition.of(operation))),
    ],
  })
}
