import type * as Schema from "effect/Schema"
import { accessesOf, type Counterexample, showJson } from "../../base/index.ts"
import { shortNameOf } from "../calls.ts"
import type { Playback } from "./frames.ts"
import type { Standing } from "./standings.ts"

export interface Field {
  readonly name: string
  readonly text: string
  /** The places of the nodes that it refers to. */
  readonly targets: ReadonlyArray<number>
  readonly isTouched: boolean
}

export interface Root {
  readonly name: string
  /** Whose variable it is. Absent for a register. */
  readonly process?: number
}

export interface Box {
  /** Its place in the row, which is the same in every frame. */
  readonly place: number
  readonly name: string
  readonly state: "live" | "freed" | "garbage"
  readonly fields: ReadonlyArray<Field>
  readonly roots: ReadonlyArray<Root>
}

/** The nodes of an execution, and what each is like in each frame. */
export class Heap {
  /** The initial nodes, and then the others in the order in which they are first allocated. */
  private readonly places = new Map<string, number>()
  /** For each node, the frames from which it is allocated, or is freed. */
  private readonly events = new Map<string, Array<readonly [frame: number, isFreed: boolean]>>()
  private readonly fieldNames = new Map<string, ReadonlyArray<string>>()
  private readonly fields: ReadonlySet<string>
  private readonly playback: Playback
  private readonly starting: NonNullable<Counterexample["nodes"]>

  constructor(playback: Playback, { nodes = {} }: Counterexample) {
    this.playback = playback
    this.starting = nodes
    const note = (node: string, frame: number, fields: object | undefined): void => {
      if (fields !== undefined) this.fieldNames.set(node, Object.keys(fields))
      if (!this.places.has(node)) this.events.set(node, [])
      this.places.set(node, this.places.get(node) ?? this.places.size)
      this.events.get(node)?.push([frame, fields === undefined])
    }
    for (const [node, fields] of Object.entries(nodes)) note(node, 0, fields)
    for (const { index, step } of playback.frames) {
      if (step.kind === "alloc" || step.kind === "free")
        note(String(step.value), index, step.kind === "alloc" ? Object(step.argument) : undefined)
    }
    this.fields = new Set([...this.fieldNames].flatMap(([node, names]) => names.map((name) => `${node}.${name}`)))
  }

  get size(): number {
    return this.places.size
  }

  isField(register: string): boolean {
    return this.fields.has(register)
  }

  /** `registers` are those that are not fields. */
  at(frame: number, registers: ReadonlyArray<string>, standings: ReadonlyArray<Standing>): Array<Box> {
    const { memory, frames } = this.playback
    const held = (register: string) => memory.get(register)?.findLast(({ from }) => from <= frame)?.value
    const touched = frame === 0 ? [] : accessesOf(frames[frame - 1].step).map(({ register }) => register)
    const roots = [
      ...registers.map((name) => ({ name, targets: this.targetsOf(held(name)) })),
      ...standings.flatMap((task) =>
        Object.entries(task.locals).map(([name, value]) => ({
          name: `${shortNameOf(task)} ${name}`,
          process: task.process,
          targets: this.targetsOf(value),
        })),
      ),
    ]
    const boxes = [...this.places].flatMap(([name, place]) => {
      const event = this.events.get(name)?.findLast(([from]) => from <= frame)
      if (event === undefined) return []
      const fields = (this.fieldNames.get(name) ?? []).map((field) => {
        const stored = held(`${name}.${field}`)
        const value = stored === undefined ? this.starting[name]?.[field] : stored
        const isTouched = touched.includes(`${name}.${field}`)
        return { name: field, text: showJson(value), targets: this.targetsOf(value), isTouched }
      })
      return [{ place, name, fields, isFreed: event[1], roots: roots.filter(({ targets }) => targets.includes(place)) }]
    })
    // The program may name an initial node at any time.
    const reached = new Set([...Object.keys(this.starting).keys(), ...roots.flatMap(({ targets }) => targets)])
    for (const place of reached)
      for (const { targets } of boxes.find((box) => box.place === place)?.fields ?? [])
        for (const target of targets) reached.add(target)
    return boxes.map((box) => ({ ...box, state: box.isFreed ? "freed" : reached.has(box.place) ? "live" : "garbage" }))
  }

  private targetsOf(value: Schema.Json | undefined): Array<number> {
    if (typeof value === "object" && value !== null) return Object.values(value).flatMap((part) => this.targetsOf(part))
    const place = typeof value === "string" ? this.places.get(value) : undefined
    return place === undefined ? [] : [place]
  }
}
