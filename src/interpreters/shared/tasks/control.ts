import * as Cause from "effect/Cause"
import * as Effect from "effect/Effect"
import { copy, nonEmptyName, number } from "../../../base/index.ts"
import type { Entry, Runtime } from "../../../dsl/index.ts"
import { undo } from "./atomicity.ts"
import { Idling } from "./idling.ts"
import { sectionCell } from "./sections.ts"
import { guarded, identity, localStep, step } from "./steps.ts"
import { current, MAX_IDLE_TURNS, type OpenCall } from "./task.ts"

const enter = (code: unknown): Entry => current.folding?.enter(code)

const fold = (entry: Entry, at: "turn" | "exit", value: unknown): Effect.Effect<never> | undefined => {
  try {
    current.lend(value)
    current.folding?.fold(entry, at, value)
    return undefined
  } catch (cause) {
    return current.fail(cause)
  }
}

const closeCall = (output: unknown): Effect.Effect<unknown> =>
  guarded(() => {
    if (current.starting) return Effect.flatMap(localStep, () => closeCall(output))
    const { name, input } = current.call as OpenCall
    current.returned = { name, input, output: copy(output) }
    current.call = undefined
    return Effect.void
  })

const operation = <A, E, R>(name: string, input: unknown, body: Effect.Effect<A, E, R>): Effect.Effect<A, E, R> => {
  const entry = enter(name)
  current.lend(input)
  const leave = (result: A) => fold(entry, "exit", result) ?? Effect.succeed(result)
  if (current.call !== undefined) {
    current.world.declarations.nested.add(String(name))
    return Effect.flatMap(body, leave)
  }
  try {
    if (current.depth > 0) throw new Error("an operation cannot begin inside atomically: put atomically inside it")
    current.call = { name: nonEmptyName("an operation", name), input: copy(input) }
  } catch (cause) {
    return current.fail(cause)
  }
  current.starting = true
  return Effect.matchCauseEffect(body, {
    onSuccess: (result) => Effect.flatMap(closeCall(result), () => leave(result)),
    onFailure: (cause) =>
      Cause.hasFails(cause)
        ? Effect.flatMap(closeCall({ failed: Cause.squash(cause) }), () => Effect.failCause(cause))
        : current.fail(Cause.squash(cause)),
  })
}

/** A block that is stopped in is undone. A pick is no step, so a call that stops before its first takes one that touches nothing. */
const stop = (status: "cut" | "failed", why: string): Effect.Effect<never> => {
  const { site, hasPicked } = current
  return Effect.flatMap(hasPicked ? localStep : undo(), () => {
    current.site = site
    return guarded(() => current.stop(status, why))
  })
}

/** The control constructs, for whichever task is running. */
export const runtime: Runtime = {
  at: (site) => {
    current.site = site
  },
  enter,
  initial: (state, again) => current.isolation.initial(state, again),
  turn: (entry, state) =>
    ++current.turns > MAX_IDLE_TURNS
      ? current.fail(new Idling(`loops have turned ${number(MAX_IDLE_TURNS)} times without taking a step`))
      : fold(entry, "turn", state),
  exit: (entry, result) => void fold(entry, "exit", result),
  endless: () => {
    current.endless = true
  },
  operation,
  cutOff: (bound) => stop("cut", String(bound)),
  assert: (failure) => {
    current.world.declarations.used.add("assert")
    return failure === undefined ? Effect.void : stop("failed", failure)
  },
  pick: (takesItem, mayStop) =>
    Effect.flatMap(
      step<readonly [number, unknown?]>(() => ({ kind: "pick", takesItem, mayStop })),
      (answer) => (answer[0] < takesItem.length ? Effect.succeed(answer) : Effect.as(localStep, answer)),
    ),
  cross: (kind, section) =>
    step((task) => {
      task.world.declarations.used.add(`section ${section}`)
      return { kind, cell: sectionCell(section, identity(task)), section }
    }),
}
