import type { Machine } from "../symbolic/product/machine.ts"
import type { Action } from "./action.ts"

export interface Event {
  readonly action: Action
  /** What the task could have done in its place, this included. */
  readonly options: ReadonlyArray<Action>
  /** The id that was in the step's register beforehand. */
  readonly found: number
  /** The events directly before it. */
  readonly causes: ReadonlyArray<number>
  /** Those of its causes that it conflicts with and might have preceded. */
  readonly races: ReadonlyArray<number>
  /** For each task's slot, one more than the index of its last event that happens before this one, or is it. */
  readonly clock: ReadonlyArray<number>
}

/** The events of the current execution, with the order that its conflicts put on them. */
export class HappensBefore {
  readonly events: Array<Event> = []
  private readonly machine: Machine
  /** By location, the events that touch it; by a task's slot, the event that started it and then its own. */
  private readonly touches = new Map<number, Array<number>>()
  private readonly lives: Array<Array<number> | undefined> = []

  constructor(machine: Machine) {
    this.machine = machine
  }

  precedes(earlier: number, later: number): boolean {
    return (this.events[later].clock[this.events[earlier].action.task.slot] ?? 0) > earlier
  }

  push(action: Action, options: ReadonlyArray<Action>, found: number): void {
    const { task, transition } = action
    const index = this.events.length
    const after = transition?.from.shape.after
    const enablers = [this.lives[task.slot]?.at(-1)]
    if (after !== undefined) enablers.push(this.lives[this.machine.slots.ofTask(task.process, after).slot]?.at(-1))
    const causes = enablers.filter((event) => event !== undefined)
    const fixed = causes.length
    for (const location of action.reads) this.addConflicts(causes, location, false)
    for (const location of action.writes) this.addConflicts(causes, location, true)
    const races = causes.filter(
      (cause, i) => i >= fixed && !causes.some((other) => other !== cause && this.precedes(cause, other)),
    )

    const clock: Array<number> = []
    for (const cause of causes) {
      const earlier = this.events[cause].clock
      for (let slot = 0; slot < earlier.length; slot++) clock[slot] = Math.max(clock[slot] ?? 0, earlier[slot])
    }
    while (clock.length < task.slot) clock.push(0)
    clock[task.slot] = index + 1
    this.events.push({ action, options, found, causes, races, clock })
    this.forEachList(action, (list) => list.push(index))
  }

  pop(): void {
    this.forEachList((this.events.pop() as Event).action, (list) => list.pop())
  }

  /** The last write to a location and, for a writer, the reads since. */
  private addConflicts(causes: Array<number>, location: number, writing: boolean): void {
    const touches = this.touches.get(location) ?? []
    for (let i = touches.length - 1; i >= 0; i--) {
      const wrote = this.events[touches[i]].action.writes.includes(location)
      if ((wrote || writing) && !causes.includes(touches[i])) causes.push(touches[i])
      if (wrote) return
    }
  }

  private forEachList({ task, reads, writes, transition }: Action, change: (list: Array<number>) => void): void {
    for (const locations of [reads, writes]) {
      for (const location of locations) {
        if (!this.touches.has(location)) this.touches.set(location, [])
        change(this.touches.get(location) as Array<number>)
      }
    }
    const assignments = transition?.extras?.assignments ?? []
    for (let i = -2; i < assignments.length; i += 2) {
      const slot = i < 0 ? task.slot : assignments[i]
      this.lives[slot] ??= []
      change(this.lives[slot] as Array<number>)
    }
  }
}
