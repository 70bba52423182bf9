import { Schema } from "effect"
import * as W from "../../../src/index.ts"
import {
  evaluate,
  type Field,
  fieldsOf,
  filled,
  firstTermOf,
  type HeapName,
  INITIALS,
  type Initial,
  type Program,
  REGISTERS,
  type RegisterName,
  START,
  type Term,
} from "./program.ts"

type Node = Record<string, unknown>
export type Pointer = W.Pointer<Node>

/** A program's heaps, initial nodes and registers, in the real DSL. */
export interface Shared {
  readonly heaps: Record<HeapName, W.Heap<Node>>
  readonly initial: Record<Initial, Pointer>
  readonly registers: Record<RegisterName, W.Register<unknown>>
}

const schemasFor = (node: Schema.Top, box: Schema.Top) =>
  ({
    val: Schema.Int,
    next: Schema.NullOr(node),
    link: Schema.Struct({ to: Schema.NullOr(node), mark: Schema.Int }),
    box: Schema.NullOr(box),
    item: Schema.Union([W.Item.schema, Schema.Int, Schema.Null]),
    stamp: Schema.NullOr(W.Stamp.schema),
  }) as unknown as Record<Field, Schema.Codec<unknown>>

export const sharedOf = (program: Program): Shared => {
  const fields = fieldsOf(program)
  const some = (schemas: Record<Field, Schema.Codec<unknown>>) =>
    Object.fromEntries(fields.map((field) => [field, schemas[field]]))
  // The heap that is made first cannot name the other's Schema.
  const box = W.Heap.make<Node>("box", (pointer) => some(schemasFor(Schema.Unknown, pointer)))
  const node = W.Heap.make<Node>("node", (pointer) => some(schemasFor(pointer, box.pointer)))
  const initial = {} as Record<Initial, Pointer>
  for (const name of INITIALS.toReversed()) {
    initial[name] = node.initial(name, (self) => {
      const value = (term: Term) => evaluate(term, START, (other) => (other === name ? self : initial[other]))
      return Object.fromEntries(filled(fields, program.initial[name]).map(([field, term]) => [field, value(term)]))
    })
  }
  const schemas = schemasFor(node.pointer, box.pointer)
  const registers = (Object.keys(REGISTERS) as Array<RegisterName>).map((name) => {
    const first = evaluate(firstTermOf(program, name), START, (other) => initial[other])
    return [name, W.Register.make(name, schemas[REGISTERS[name]], first)]
  })
  return { heaps: { node, box }, initial, registers: Object.fromEntries(registers) }
}

export const compareStamps = (s: W.Stamp | null, t: W.Stamp | null): number =>
  1 + (s === null || t === null ? Number(s !== null) - Number(t !== null) : W.Stamp.order(s, t))
