import { nonEmptyName, UsageError } from "../errors/index.ts"
import type { Monitor } from "./monitor.ts"
import type { Register } from "./register.ts"
import { regularity } from "./regularity.ts"
import type { Spec } from "./spec.ts"

/** One instant of an execution. */
export interface View<out Result = unknown> {
  /** `results[i]` is `undefined` until process i returns. */
  readonly results: ReadonlyArray<Result | undefined>
  readonly value: <A>(register: Register<A>) => A
}

export interface SettledView<out Result = unknown> extends View<Result> {
  /** The processes that have crashed, in ascending order. */
  readonly crashed: ReadonlyArray<number>
}

export const PROGRESS = ["obstruction-free", "lock-free", "wait-free", "terminates"] as const
export type Progress = (typeof PROGRESS)[number]

/** What interpreters see of a property. */
export type Claim =
  | { readonly kind: "always" | "atEnd" | "reachable"; readonly name: string; readonly test: (view: View) => boolean }
  | { readonly kind: "eventually"; readonly name: string; readonly test: (view: SettledView) => boolean }
  | { readonly kind: "linearizable"; readonly name: string; readonly spec: Spec }
  /** `isLawful` marks a monitor of ours, which is known to accept longer calls. */
  | { readonly kind: "monitor"; readonly name: string; readonly monitor: Monitor<unknown>; readonly isLawful?: true }
  | { readonly kind: "progress"; readonly name: Progress }

/**
 * A claim about a scenario whose processes return `Result`. It cannot really be called: TypeScript resolves a call that
 * gives something callable after its sibling arguments, and that is how `results` gets its type.
 */
export type Property<in Result = unknown> = (_: never, result: Result) => never

export const claimOf = (property: Property<never>): Claim => property as unknown as Claim

const make = <Result>(claim: Claim): Property<Result> => {
  nonEmptyName("a property", claim.name)
  return claim as unknown as Property<Result>
}

const onStates = <Result>(
  kind: "always" | "atEnd" | "reachable" | "eventually",
  name: string,
  test: (view: never) => boolean,
): Property<Result> => {
  if (typeof test !== "function") throw new UsageError({ message: `Property.${kind} takes a name and a test function` })
  return make({ kind, name, test } as Claim)
}

export const assertSpec = (spec: Spec): Spec => {
  if (typeof spec?.step === "function") return spec
  throw new UsageError({ message: "a spec is { initial, step(state, name, input) }, such as Spec.queue()" })
}

export const Property = {
  /** `test` holds at every instant of every execution. */
  always: <Result>(name: string, test: (view: View<Result>) => boolean): Property<Result> =>
    onStates("always", name, test),

  /** `test` holds once every live process has returned. */
  atEnd: <Result>(name: string, test: (view: View<Result>) => boolean): Property<Result> =>
    onStates("atEnd", name, test),

  /** `test` holds at some instant of some execution. */
  reachable: <Result>(name: string, test: (view: View<Result>) => boolean): Property<Result> =>
    onStates("reachable", name, test),

  /** Once the system is timely, `test` comes to hold and goes on holding. It can only be sampled. */
  eventually: <Result>(name: string, test: (view: SettledView<Result>) => boolean): Property<Result> =>
    onStates("eventually", name, test),

  /** Every history of `operation` calls is linearizable with respect to `spec`. */
  linearizable: <State>(spec: Spec<State>): Property =>
    make({ kind: "linearizable", name: "linearizable", spec: assertSpec(spec) }),

  /** The operations `read` and `write(value)` form a regular single-writer register that starts as `initial`. */
  regular: (initial: unknown): Property =>
    make({ kind: "monitor", name: "regular", monitor: regularity(initial), isLawful: true }),

  /** `monitor` rejects no history. */
  monitor: <State>(name: string, monitor: Monitor<State>): Property => make({ kind: "monitor", name, monitor }),

  /** From any reachable state, a process running alone finishes its operation. */
  obstructionFree: make<unknown>({ kind: "progress", name: "obstruction-free" }),
  /** While live processes have operations open, some operation finishes, even if all the other processes crash. */
  lockFree: make<unknown>({ kind: "progress", name: "lock-free" }),
  /** Every operation of a live process finishes, even if all the other processes crash. */
  waitFree: make<unknown>({ kind: "progress", name: "wait-free" }),
  /** Every operation of a live process finishes, under fair scheduling and at most the scenario's `crashes`. */
  terminates: make<unknown>({ kind: "progress", name: "terminates" }),
} as const
