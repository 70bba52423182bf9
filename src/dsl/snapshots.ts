import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import type * as Schema from "effect/Schema"
import { type Holds, located, makeCell } from "./kernel/index.ts"

/** A description of a snapshot object: one component for each process. */
export interface Snapshot<in out A> extends Holds<"snapshot object", A> {}

export const Snapshot = {
  /** `schema` and `initial` describe one component. */
  make: <S extends Schema.Top>(name: string, schema: S, initial: S["Type"]): Snapshot<S["Type"]> =>
    makeCell({ kind: "snapshot object", family: name, name, schema, initial, writer: undefined }),
} as const

export class Snapshots extends Context.Service<
  Snapshots,
  {
    readonly update: <A>(object: Snapshot<A>, value: A) => Effect.Effect<void>
    readonly snapshot: <A>(object: Snapshot<A>) => Effect.Effect<ReadonlyArray<A>>
  }
>()("waitfree/Snapshots") {}

/** Sets this process's component. */
export const update = <A>(object: Snapshot<A>, value: NoInfer<A>): Effect.Effect<void, never, Snapshots> =>
  located(Snapshots.use((snapshots) => snapshots.update(object, value)))

/** Every process's component, as of one instant. */
export const snapshot = <A>(object: Snapshot<A>): Effect.Effect<ReadonlyArray<A>, never, Snapshots> =>
  located(Snapshots.use((snapshots) => snapshots.snapshot(object)))
