import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"

/** No interpreter provides this service: a process that calls `try` has to be given a manager's Layer. */
export class ContentionManager extends Context.Service<
  ContentionManager,
  { readonly try: Effect.Effect<void>; readonly resign: Effect.Effect<void> }
>()("waitfree/ContentionManager") {
  /** Call it before an operation's first step and before every retry. It returns when the process may go on. */
  static readonly try: Effect.Effect<void, never, ContentionManager> = this.use((manager) => manager.try)
  /** Call it after an operation's last step. */
  static readonly resign: Effect.Effect<void, never, ContentionManager> = this.use((manager) => manager.resign)
}
