import * as Context from "effect/Context"
import type * as Effect from "effect/Effect"
import * as Schema from "effect/Schema"
import {
  copy,
  declared,
  globally,
  hashText,
  ITEMS,
  keyOf,
  Misuse,
  Named,
  nonEmptyName,
  Opaque,
  opaqueSchema,
  opaquesIn,
  UsageError,
} from "../base/index.ts"
import { carrier, FREED, type HeapType, initialFields, located, makeHeapType } from "./kernel/index.ts"
import type { Register } from "./register.ts"

/** A pointer to a node, each field of which is a Register. It can be stored and compared with `===`, and nothing else. */
export type Pointer<T> = { readonly [K in keyof T]-?: Register<T[K]> } & { readonly "~waitfree/Pointer": never }

/** A description of the nodes of one type. Two descriptions with the same name are the same heap. */
export interface Heap<in out T> {
  readonly pointer: Schema.Codec<Pointer<T>>
  /** A new node, or any freed one with its fields set in one step. */
  readonly alloc: (fields: T) => Effect.Effect<Pointer<T>, never, Allocator>
  /** Lets `alloc` reuse the node. Until it does, the fields keep their values. */
  readonly free: (pointer: Pointer<T>) => Effect.Effect<void, never, Allocator>
  /** A node that exists from the start, such as a sentinel. */
  readonly initial: (name: string, fields: T | ((self: Pointer<T>) => T)) => Pointer<T>
}

export class Allocator extends Context.Service<
  Allocator,
  {
    readonly alloc: <T>(heap: Heap<T>, fields: T) => Effect.Effect<Pointer<T>>
    readonly free: <T>(heap: Heap<T>, pointer: Pointer<T>) => Effect.Effect<void>
  }
>()("waitfree/Allocator") {}

const Type = Symbol.for("waitfree/HeapType")

export const typeOfHeap = (heap: object): HeapType => Reflect.get(heap, Type)

/** A copy of the fields of a node, in the order of its heap. */
export const nodeFields = ({ name, schemas }: HeapType, given: unknown): Record<string, unknown> => {
  const fields = [...schemas.keys()].slice(0, -1)
  if (typeof given !== "object" || given === null)
    throw new Misuse(`a node of ${name} needs a record with the fields ${fields.join(", ")}`)
  const stray = Object.keys(given).find((field) => !fields.includes(field))
  if (stray !== undefined) throw new Misuse(`a node of ${name} has no field ${stray}; it has ${fields.join(", ")}`)
  return Object.fromEntries(fields.map((field) => [field, copy(Reflect.get(given, field))]))
}

/** Initial nodes by all that their declarations say, so that two which say the same give one pointer. */
const initialNodes = globally("waitfree/initialNodes", () => new Map<string, Opaque>())

const initialNode = (type: HeapType, name: string, fields: unknown): Opaque => {
  const node = new Opaque("initial", 0, 0, nonEmptyName("an initial node", name), type)
  const values = nodeFields(type, typeof fields === "function" ? fields(node.face) : fields)
  const declaration = keyOf([type.key, name, values])
  // One that points to a node that is still being made belongs to that node alone.
  const isNested = opaquesIn(values, "initial").some((other) => other !== node && !initialFields.has(other))
  const earlier = initialNodes.get(declaration)
  if (earlier !== undefined && !isNested) return earlier
  Object.assign(node, { tie: hashText(declaration) >>> 0 })
  initialFields.set(node, values)
  initialNodes.set(declaration, node)
  declared.nodes.set(`${name} ${node.tie}`, node)
  return node
}

const make = <T>(
  name: string,
  schemas: (pointer: Schema.Codec<Pointer<T>>) => { readonly [K in keyof T]-?: Schema.Schema<T[K]> },
): Heap<T> => {
  const refuse = (problem: string) => new UsageError({ message: `heap ${name}: ${problem}` })
  if (nonEmptyName("a heap", name) === ITEMS.name) throw refuse("that is how reports name items, so take another name")
  const pointer = opaqueSchema<Pointer<T>>(`a pointer to a node of ${name}`, ["node", "initial"], name)
  const fields: unknown = typeof schemas === "function" ? schemas(pointer) : undefined
  if (typeof fields !== "object" || fields === null || Schema.isSchema(fields))
    throw refuse(
      "it needs a function that gives a Schema for each field, as in (pointer) => ({ next: Schema.NullOr(pointer) })",
    )
  for (const [field, schema] of Object.entries(fields))
    if (!Schema.isSchema(schema) || field === FREED) throw refuse(`its field ${field} needs a Schema`)
  const type = makeHeapType(name, fields as Record<string, Schema.Top>)
  const heap: Heap<T> = {
    ...{ [Type]: type, [Named]: type.key },
    pointer,
    alloc: carrier((values) => located(Allocator.use((allocator) => allocator.alloc(heap, values)))),
    free: (node) => located(Allocator.use((allocator) => allocator.free(heap, node))),
    initial: (nodeName, values) => initialNode(type, nodeName, values).face as Pointer<T>,
  }
  return heap
}

export const Heap = {
  /** A heap of nodes of type `T`. `schemas` is given the Schema of a pointer to one, and gives that of each field. */
  make,
} as const
