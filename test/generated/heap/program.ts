/** A generated program on the heap, as plain data. Nothing here knows what a step does. */

export const HEAPS = ["node", "box"] as const
export type HeapName = (typeof HEAPS)[number]

/** The initial nodes, all of the heap `node`. */
export const INITIALS = ["A", "B", "C", "D"] as const
export type Initial = (typeof INITIALS)[number]

/** A pointer inside a record. */
export const NO_LINK = { to: null, mark: 0 } as const

/** Numbers, nodes, a link, a box, items, stamps, and a register. */
export const START = {
  a: 0,
  b: 0,
  p: null,
  q: null,
  r: null,
  l: NO_LINK,
  k: null,
  x: null,
  y: null,
  s: null,
  t: null,
  f: null,
}
export type Variable = keyof typeof START

/** Both heaps have the same fields. `next` and `link` lead to a node, and `box` to a box. */
export const BLANK = { val: 0, next: null, link: NO_LINK, box: null, item: null, stamp: null }
export type Field = keyof typeof BLANK

/** The field that each register is like. */
export const REGISTERS = { N: "val", R: "next", S: "next", L: "link", K: "box", I: "item", T: "stamp" } as const
export type RegisterName = keyof typeof REGISTERS

export type Term = number | null | Variable | Initial | "l.to" | "l.mark" | { readonly to: Term; readonly mark: Term }
export type Owner = "p" | "q" | "r" | "k" | Initial

/** A statement on a field of `null`, or on `f` while that is `null`, does nothing and takes no step. */
export type Address = RegisterName | `${Owner}.${Field}` | "f"

export interface Test {
  readonly left: Term
  readonly right: Term
  readonly equal: boolean
}

export type Fields = { readonly [Name in Field]?: Term }
export type Block = ReadonlyArray<Statement>

export type Statement =
  | { readonly do: "read"; readonly into: Variable; readonly at: Address }
  | { readonly do: "write"; readonly at: Address; readonly value: Term }
  | { readonly do: "swap"; readonly into: Variable; readonly at: Address; readonly value: Term }
  /** Gives 1 if it swapped, and 0 otherwise. */
  | {
      readonly do: "compareAndSet"
      readonly into: Variable
      readonly at: Address
      readonly expected: Term
      readonly value: Term
    }
  /** Puts the register itself in `f`. */
  | { readonly do: "keep"; readonly at: Address }
  | { readonly do: "assign"; readonly into: Variable; readonly value: Term }
  | { readonly do: "alloc"; readonly into: Variable; readonly heap: HeapName; readonly fields: Fields }
  /** Does nothing with `null`. */
  | { readonly do: "free"; readonly heap: HeapName; readonly pointer: Owner }
  /** These two put a stamp in `s`. That of `stampAfter` is later than `t`. */
  | { readonly do: "timestamp" | "stampAfter" }
  /** Gives 0, 1 or 2 as `s` is below, at or above `t`. No stamp at all is lowest. */
  | { readonly do: "compareStamps"; readonly into: Variable }
  | { readonly do: "atomically"; readonly body: Block }
  | { readonly do: "if"; readonly test: Test; readonly body: Block; readonly otherwise: Block }
  | { readonly do: "repeat"; readonly times: number; readonly body: Block }
  /** A turn that takes no step has to pass the test. */
  | { readonly do: "until"; readonly test: Test; readonly body: Block }

/** It returns an array of these variables. */
export interface Body {
  readonly block: Block
  readonly returns: ReadonlyArray<Variable>
}

/** Its input comes in `x`, and its output is `y`. */
export interface Operation {
  readonly name: string
  readonly input?: "item" | ReadonlyArray<number>
  readonly by?: ReadonlyArray<number>
  readonly block: Block
}

export interface Client {
  readonly spec: "stack" | "queue" | "register"
  readonly operations: ReadonlyArray<Operation>
  /** For each process. */
  readonly calls: ReadonlyArray<number>
  readonly capacity?: number
}

/** The seed of some state properties, which follow links from `roots`. A number stands for that process's result. */
export interface Probe {
  readonly roots: ReadonlyArray<"R" | "S" | "A" | number>
  readonly depth: number
  readonly atEnd: boolean
  readonly picks: ReadonlyArray<number>
}

export interface Program {
  /** The fields of each initial node. One may point to itself, and to those after it. */
  readonly initial: { readonly [Name in Initial]?: Fields }
  /** The registers that do not start blank. */
  readonly registers: { readonly [Name in RegisterName]?: Term }
  readonly bodies: ReadonlyArray<Body>
  /** Which body each process runs, modulo their number. Processes with one body are one Effect. */
  readonly processes: ReadonlyArray<number>
  /** Set for a `Scenario.object`, which has no bodies. */
  readonly client?: Client
  readonly crashes: number
  readonly probe: Probe
}

export type Scope<Value> = { readonly [Name in Variable]: Value }

export const isInitial = (name: unknown): name is Initial => INITIALS.includes(name as Initial)

/** `pointerTo` gives what stands for an initial node. */
export const evaluate = (term: Term, scope: Scope<unknown>, pointerTo: (name: Initial) => unknown): unknown => {
  if (term === null || typeof term === "number") return term
  if (typeof term === "object")
    return { to: evaluate(term.to, scope, pointerTo), mark: evaluate(term.mark, scope, pointerTo) }
  if (term === "l.to" || term === "l.mark") return Reflect.get(scope.l as object, term.slice(2))
  return isInitial(term) ? pointerTo(term) : scope[term]
}

/** The owner and the field, unless the address is a register or `f`. */
export const partsOf = (address: Address): [Owner, Field] | undefined =>
  address.includes(".") ? (address.split(".") as [Owner, Field]) : undefined

export const sizeOf = ({ client, processes }: Program): number => (client?.calls ?? processes).length

export const bodyOf = ({ bodies, processes }: Program, process: number): Body =>
  bodies[processes[process] % bodies.length]

/** The fields that nodes have: `next`, and the others that the program's text names. */
export const fieldsOf = (program: Program): Array<Field> => {
  const text = JSON.stringify(program)
  return (Object.keys(BLANK) as Array<Field>).filter(
    (field) => field === "next" || text.includes(`.${field}"`) || text.includes(`"${field}":`),
  )
}

/** A term for each of `names`. */
export const filled = (names: ReadonlyArray<Field>, fields: Fields = {}): Array<[Field, Term]> =>
  names.map((name) => [name, fields[name] ?? BLANK[name]])

export const firstTermOf = ({ registers }: Program, name: RegisterName): Term =>
  registers[name] ?? BLANK[REGISTERS[name]]
