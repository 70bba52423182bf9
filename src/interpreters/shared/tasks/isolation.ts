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
  /** What it has been changed to, while some other code runs. */
  own: Contents | undefined
}

/** What the tasks of one run of a process have in common. */
export interface ProcessRun {
  /** The task that uses each Local. */
  readonly localUsers: Map<string, number>
  /** The version of each object that its tasks see, unless they have one of their own. */
  versions?: Map<object, Version>
}

const handings = new WeakMap<object, Handing>()

/**
 * The objects that a task has been handed: a loop's state, an option of `choose`, an operation's input. Such an object
 * may be a constant that every run is handed, and the task may change it in place. A copy would keep the runs apart,
 * but would break `option === PUSH`. So each gets the very object, and once two have had it, each one's changes are
 * taken out when it pauses and put back when it resumes. The tasks of one process see the same version, but for a state
 * that each starts a loop with.
 */
export class Isolation {
  private readonly run: ProcessRun
  private shared: Map<object, Version> | undefined
  private initials: WeakSet<object> | undefined

  constructor(run: ProcessRun) {
    this.run = run
  }

  /** Call it with a value before the running task gets it. */
  lend(value: unknown, isInitial = false): void {
    if (!isMutable(value)) return
    for (const pending = [value]; pending.length > 0; ) {
      const object = pending.pop() as object
      const handing = handings.get(object)
      if (handing?.holder === this || this.shared?.has(object)) continue
      const inherited = this.run.versions?.get(object)
      const isOwn = inherited !== undefined || handing?.holder?.run === this.run
      if (isOwn && !(isInitial && handing?.isInitial)) continue
      if (handing?.holder !== undefined) {
        if (!isOwn && !areSame(contentsOf(object), handing.original)) running.check.lateIsolations++
        setAside(object, handing.holder.share(object, handing.original))
        handing.holder = undefined
      } else if (inherited !== undefined) setAside(object, inherited)
      const original = contentsOf(object)
      if (handing === undefined) handings.set(object, { holder: this, original, isInitial })
      else this.share(object, original)
      if (isInitial) this.initials = (this.initials ?? new WeakSet()).add(object)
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

  startsLoopWith(object: object): boolean {
    return this.initials?.has(object) === true
  }

  resume(): void {
    if (this.run.versions === undefined) return
    for (const [object, version] of this.run.versions) {
      const { own } = this.shared?.get(object) ?? version
      if (own !== undefined) fill(object, own)
    }
  }

  pause(): void {
    if (this.run.versions === undefined) return
    for (const [object, version] of this.run.versions) setAside(object, this.shared?.get(object) ?? version)
  }

  private share(object: object, original: Contents): Version {
    const version = { original, own: undefined }
    this.shared = (this.shared ?? new Map()).set(object, version)
    this.run.versions ??= new Map()
    if (!this.run.versions.has(object)) this.run.versions.set(object, version)
    return version
  }
}

const setAside = (object: object, version: Version): void => {
  const now = contentsOf(object)
  version.own = areSame(now, version.original) ? undefined : now
  if (version.own !== undefined) fill(object, version.original)
}
