import { Effect } from "effect"
import { Random } from "../../../src/base/math/random.ts"
import * as W from "../../../src/index.ts"
import { rewriteOrThrow } from "../../../src/source/rewriter/rewrite.ts"
import { built, type Code } from "./built.ts"
import type { Instant, Target } from "./oracle/walks.ts"
import type { Program } from "./program.ts"
import { compareStamps, type Pointer, type Shared, sharedOf } from "./shared.ts"
import { sourceOf } from "./source.ts"

/** How a program is run. `seed` picks among the ways to write it. */
export interface Way {
  readonly form: "built" | "rewritten" | "not rewritten"
  readonly seed: number
}

const codeOf = (program: Program, shared: Shared, { form, seed }: Way): Code => {
  const random = new Random(seed)
  if (form === "built") return built(program, shared, random.below(3) > 0)
  const source = sourceOf(program, (bound) => random.below(bound))
  const text = (form === "rewritten" ? rewriteOrThrow(source, "generated.js").code : source).replace(/^import.*/, "")
  return new Function("Effect", "given", `"use strict";${text}`)(Effect, { ...shared, W, compareStamps })
}

const instantOf = ({ initial, registers }: Shared, view: W.View): Instant => ({
  root: (name) => {
    if (typeof name === "number") return (view.results[name] as ReadonlyArray<unknown> | null)?.[0] ?? null
    return name === "A" ? initial[name] : view.value(registers[name])
  },
  field: (node, name) => view.value((node as Pointer)[name]),
})

/** The program in the real DSL. The property `anything` looks at nothing, which leaves the reductions the most room. */
export const scenarioOf = (program: Program, way: Way, targets: ReadonlyArray<Target>): W.Scenario => {
  const { client, crashes } = program
  const shared = sharedOf(program)
  const { bodies, operations } = codeOf(program, shared, way)
  const properties = [
    W.Property.always("anything", () => true),
    W.Property.memorySafe,
    ...targets.map(({ kind, test }, i) => W.Property[kind](`probe-${i}`, (view) => test(instantOf(shared, view)))),
  ]
  if (client === undefined) {
    const processes = program.processes.map((body) => bodies[body % bodies.length])
    return W.Scenario.make({ name: "generated", processes, crashes, properties })
  }
  return W.Scenario.object({
    name: "generated",
    processes: client.calls.length,
    spec: W.Spec[client.spec](),
    operations: Object.fromEntries(
      client.operations.map(({ name, input, by }, i) => [name, { run: operations[i], input, by }]),
    ),
    calls: client.calls,
    capacity: client.capacity,
    crashes,
    properties,
  })
}
