/** The start or the end of an operation. `task` is 0 unless a background task made the call. */
export interface CallEvent {
  readonly type: "call" | "return"
  readonly process: number
  readonly task: number
  readonly name: string
  readonly input: unknown
  /** Present on a return. */
  readonly output?: unknown
}

export interface Rejection {
  readonly "~waitfree/Rejection": string
}

/**
 * Folds the calls and returns of an execution into a state, and rejects a history that is wrong. It must be pure,
 * and what it accepts it must still accept when a call starts earlier or returns later.
 */
export interface Monitor<State> {
  readonly initial: State
  step(state: State, event: CallEvent, reject: (reason: string) => Rejection): State | Rejection
}

export const reject = (reason: string): Rejection => ({ "~waitfree/Rejection": reason })

export const reasonOf = (outcome: unknown): string | undefined =>
  (outcome as Partial<Rejection> | null | undefined)?.["~waitfree/Rejection"]
