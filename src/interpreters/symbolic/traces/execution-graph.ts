// An execution as a graph of events. It stands for every order of them that respects their causes.

import { type Event, endsStep, type Location, NOWHERE } from "./event.ts"

const NONE: ReadonlyArray<Event> = []

const listAt = (lists: Map<number, Array<Event>>, key: number): Array<Event> => {
  let list = lists.get(key)
  if (list === undefined) {
    list = []
    lists.set(key, list)
  }
  return list
}

export class ExecutionGraph {
  /** In the order they were added, which need not be an order in which they can run. */
  readonly events: Array<Event> = []
  /** By a task's slot: the event that started it, if one did, and then its own. */
  private readonly lives = new Map<number, Array<Event>>()
  private readonly readers = new Map<Location, Array<Event>>()
  private readonly writers = new Map<Location, Array<Event>>()

  constructor(events: ReadonlyArray<Event> = NONE) {
    for (const event of events) this.push(event)
  }

  latest(slot: number): Event | undefined {
    return this.lives.get(slot)?.at(-1)
  }

  readersOf(location: Location): ReadonlyArray<Event> {
    return this.readers.get(location) ?? NONE
  }

  /** Oldest first: a write is always added after the one that it overwrites. */
  writersOf(location: Location): ReadonlyArray<Event> {
    return this.writers.get(location) ?? NONE
  }

  push(event: Event): void {
    this.events.push(event)
    this.forEachList(event, (list) => list.push(event))
  }

  pop(): void {
    this.forEachList(this.events.pop() as Event, (list) => list.pop())
  }

  /** The events directly before an event: its enablers, its source, and the reads of what it overwrites. */
  causesOf(event: Event): Array<Event> {
    const causes = event.source === undefined ? [...event.enablers] : [...event.enablers, event.source]
    for (const location of event.kind === "write" ? event.writes : []) {
      const overwritten = event.location === location ? event.enablers[0].source : undefined
      for (const reader of this.readersOf(location)) if (reader.source === overwritten) causes.push(reader)
    }
    return causes
  }

  /** Whether an event is among its own causes, in which case no execution has this graph. */
  isOnCycle(event: Event): boolean {
    const seen = new Set(this.causesOf(event))
    for (const cause of seen) {
      if (cause === event) return true
      for (const earlier of this.causesOf(cause)) seen.add(earlier)
    }
    return false
  }

  private forEachList(event: Event, change: (list: Array<Event>) => void): void {
    change(listAt(this.lives, event.task.slot))
    if (event.kind === "write") for (const location of event.writes) change(listAt(this.writers, location))
    else if (event.kind === "read" && event.location !== NOWHERE) change(listAt(this.readers, event.location))
    const started = event.transition?.extras?.assignments
    if (started !== undefined && endsStep(event))
      for (let i = 0; i < started.length; i += 2) change(listAt(this.lives, started[i]))
  }
}
