import { areSame, blankLike, type Contents, contentsOf, fill, isMutable } from "./contents.ts"

interface Loan {
  /** The only run of a process that has had the object, until there is a second. */
  borrower: Loans | undefined
  /** What it held when it was first lent. */
  readonly original: Contents
  /** Whether it was first lent as the state that a loop starts with. */
  readonly isInitial: boolean
}

interface Version {
  readonly original: Contents
  /** What this run has changed it to, while some other code runs. */
  own: Contents | undefined
}

const loans = new WeakMap<object, Loan>()

/**
 * The objects that one run of a process has been handed: a loop's state, an option of `choose`, an operation's input.
 * Such an object may be a constant that every run is handed, and the process may change it in place. A copy would
 * keep the runs apart, but would break `option === PUSH`. So each run gets the very object, and once two runs have had
 * it, each one's changes are taken out when it pauses and put back when it resumes.
 */
export class Loans {
  private shared: Map<object, Version> | undefined

  /** Call it with a value before the running task gets it. */
  lend(value: unknown, isInitial = false): void {
    if (!isMutable(value)) return
    for (const pending = [value]; pending.length > 0; ) {
      const object = pending.pop() as object
      const loan = loans.get(object)
      if (loan?.borrower === this || this.shared?.has(object)) continue
      if (loan?.borrower !== undefined) {
        loan.borrower.share(object, loan.original).setAside(object)
        loan.borrower = undefined
      }
      const original = contentsOf(object)
      if (loan === undefined) loans.set(object, { borrower: this, original, isInitial })
      else this.share(object, original)
      for (const item of original) if (isMutable(item)) pending.push(item)
    }
  }

  /** The state to start a loop with. If an earlier run of the loop has changed it, that is a copy of how it was. */
  initial(state: unknown, again: boolean): unknown {
    if (!isMutable(state)) return state
    this.lend(state, true)
    const originalOf = (object: object): Contents | undefined => {
      const loan = loans.get(object)
      return loan?.isInitial ? (this.shared?.get(object)?.original ?? (again ? loan.original : undefined)) : undefined
    }
    const restored = new Map<unknown, unknown>()
    const restore = (value: unknown): unknown => {
      if (!isMutable(value) || restored.has(value)) return restored.get(value) ?? value
      restored.set(value, value)
      const now = contentsOf(value)
      const contents = (originalOf(value) ?? now).map(restore)
      if (areSame(contents, now)) return value
      const fresh = blankLike(value)
      fill(fresh, contents)
      restored.set(value, fresh)
      return fresh
    }
    return again || this.shared !== undefined ? restore(state) : state
  }

  resume(): void {
    if (this.shared === undefined) return
    for (const [object, { own }] of this.shared) if (own !== undefined) fill(object, own)
  }

  pause(): void {
    if (this.shared !== undefined) for (const object of this.shared.keys()) this.setAside(object)
  }

  private share(object: object, original: Contents): this {
    this.shared ??= new Map()
    this.shared.set(object, { original, own: undefined })
    return this
  }

  private setAside(object: object): void {
    const version = this.shared?.get(object) as Version
    const now = contentsOf(object)
    version.own = areSame(now, version.original) ? undefined : now
    if (version.own !== undefined) fill(object, version.original)
  }
}
