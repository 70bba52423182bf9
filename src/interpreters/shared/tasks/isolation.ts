import { running } from "../../../dsl/index.ts"
import { areSame, blankLike, type Contents, contentsOf, fill, isMutable } from "./contents.ts"

interface Handing {
  /** The only task that has had the object, until there is a second. */
  holder: Isolation | undefined
  /** What it held when it was first lent. */
  readonly original: Contents
  /** Whether it was first lent as the state that a loop starts with. */
  readonly isInitial: boolean
}

interface Version {
  readonly original: Contents
  /** What this task has changed it to, while some other code runs. */
  own: Contents | undefined
}

const handings = new WeakMap<object, Handing>()

/**
 * The objects that a task has been handed: a loop's state, an option of `choose`, an operation's input. Such an object
 * may be a constant that every run is handed, and the task may change it in place. A copy would keep the runs apart,
 * but would break `option === PUSH`. So each gets the very object, and once two have had it, each one's changes are
 * taken out when it pauses and put back when it resumes.
 */
export class Isolation {
  /** The same for all the tasks of one run of a process. */
  private readonly run: object
  private shared: Map<object, Version> | undefined

  constructor(run: object) {
    this.run = run
  }

  /** Call it with a value before the running task gets it. */
  lend(value: unknown, isInitial = false): void {
    if (!isMutable(value)) return
    for (const pending = [value]; pending.length > 0; ) {
      const object = pending.pop() as object
      const handing = handings.get(object)
      if (handing?.holder === this || this.shared?.has(object)) continue
      if (handing?.holder !== undefined) {
        const isOwn = handing.holder.run === this.run
        // What a process has made, it may hand on to its tasks. Only a loop's state is for one of them alone.
        if (isOwn && !(isInitial && handing.isInitial)) continue
        if (!isOwn && !areSame(contentsOf(object), handing.original)) running.check.lateIsolations++
        handing.holder.share(object, handing.original).setAside(object)
        handing.holder = undefined
      }
      const original = contentsOf(object)
      if (handing === undefined) handings.set(object, { holder: this, original, isInitial })
      else this.share(object, original)
      for (const item of original) if (isMutable(item)) pending.push(item)
    }
  }

  /** The state to start a loop with. If an earlier run of the loop has changed it, that is a copy of how it was. */
  initial(state: unknown, again: boolean): unknown {
    if (!isMutable(state)) return state
    this.lend(state, true)
    const originalOf = (object: object): Contents | undefined => {
      const handing = handings.get(object)
      return handing?.isInitial
        ? (this.shared?.get(object)?.original ?? (again ? handing.original : undefined))
        : undefined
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

  /** Whether no other task can see what this one does to an object. */
  isolates(object: object): boolean {
    return this.shared?.has(object) === true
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
