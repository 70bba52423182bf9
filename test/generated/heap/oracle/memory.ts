import {
  type Address,
  evaluate,
  type Field,
  fieldsOf,
  filled,
  firstTermOf,
  type HeapName,
  INITIALS,
  type Program,
  partsOf,
  REGISTERS,
  type RegisterName,
  type Scope,
  START,
  type Statement,
  type Term,
} from "../program.ts"

/**
 * A pointer is the name of its node, such as `A` or `node2`, and a register is its own name, such as `R` or
 * `node2.next`. A stamp is a number. No name is ever changed, and no node is ever dropped.
 */
export interface Memory {
  readonly cells: Readonly<Record<string, unknown>>
  /** How many new nodes each heap has made. */
  readonly made: Readonly<Record<HeapName, number>>
  readonly freed: ReadonlyArray<string>
  /** Every stamp drawn so far, in ascending order. */
  readonly stamps: ReadonlyArray<number>
}

/** One way for a step to go. */
export interface Access {
  readonly memory: Memory
  readonly scope: Scope<unknown>
  readonly reads: ReadonlyArray<string>
  readonly writes: ReadonlyArray<string>
  /** Whether it touches a freed node, or frees one again. */
  readonly isUnsafe: boolean
  /** The node that it allocates or frees. */
  readonly node?: string
  readonly isReuse?: boolean
}

export const valueIn = (scope: Scope<unknown>, term: Term): unknown => evaluate(term, scope, (name) => name)

export const cellIn = (scope: Scope<unknown>, address: Address): string | null => {
  const parts = partsOf(address)
  if (parts === undefined) return address === "f" ? (scope.f as string | null) : address
  const owner = valueIn(scope, parts[0])
  return owner === null ? null : `${owner}.${parts[1]}`
}

const heapOf = (node: string): HeapName => (node.startsWith("box") ? "box" : "node")

const cellsOf = (node: string, terms: Array<[Field, Term]>, scope: Scope<unknown>) =>
  Object.fromEntries(terms.map(([field, term]) => [`${node}.${field}`, valueIn(scope, term)]))

export const initialMemory = (program: Program): Memory => {
  const registers = (Object.keys(REGISTERS) as Array<RegisterName>).map((name) => ({
    [name]: valueIn(START, firstTermOf(program, name)),
  }))
  const nodes = INITIALS.map((name) => cellsOf(name, filled(fieldsOf(program), program.initial[name]), START))
  return { cells: Object.assign({}, ...registers, ...nodes), made: { node: 0, box: 0 }, freed: [], stamps: [] }
}

/** Each stamp, and a place in each gap and at both ends. */
const placesAmong = (stamps: ReadonlyArray<number>): Array<number> => [
  (stamps[0] ?? 1) - 1,
  ...stamps.flatMap((stamp, i) => [stamp, (stamp + (stamps[i + 1] ?? stamp + 2)) / 2]),
]

/** Every way to take the step of `statement`. */
export const accesses = (
  statement: Statement,
  memory: Memory,
  scope: Scope<unknown>,
  fields: ReadonlyArray<Field>,
): Array<Access> => {
  const nothing: Access = { memory, scope, reads: [], writes: [], isUnsafe: false }
  const giving = (answer: unknown) => ("into" in statement ? { ...scope, [statement.into]: answer } : scope)
  const cell = "at" in statement ? (cellIn(scope, statement.at) as string) : ""
  const found = memory.cells[cell]
  const isUnsafe = memory.freed.includes(cell.split(".")[0])
  const reading = (answer: unknown): Access => ({ ...nothing, scope: giving(answer), reads: [cell], isUnsafe })
  const storing = (term: Term, answer: unknown): Access => ({
    ...reading(answer),
    memory: { ...memory, cells: { ...memory.cells, [cell]: valueIn(scope, term) } },
    writes: [cell],
  })
  const drawing = (s: number): Access => ({
    ...nothing,
    memory: { ...memory, stamps: [...new Set([...memory.stamps, s])].sort((a, b) => a - b) },
    scope: { ...scope, s },
    writes: ["clock"],
  })
  switch (statement.do) {
    case "read":
      return [reading(found)]
    case "write":
    case "swap":
      return [storing(statement.value, found)]
    case "compareAndSet": {
      const matches = JSON.stringify(found) === JSON.stringify(valueIn(scope, statement.expected))
      return [matches ? storing(statement.value, 1) : reading(0)]
    }
    case "timestamp":
      return placesAmong(memory.stamps).slice(-1).map(drawing)
    case "stampAfter":
      return placesAmong(memory.stamps)
        .filter((place) => scope.t === null || place > (scope.t as number))
        .map(drawing)
    case "free": {
      const node = valueIn(scope, statement.pointer) as string
      const freed = [...new Set([...memory.freed, node])].sort()
      const isUnsafe = memory.freed.includes(node)
      return [{ ...nothing, memory: { ...memory, freed }, writes: [statement.heap], isUnsafe, node }]
    }
    case "alloc": {
      const { heap } = statement
      const taking = (node: string, isReuse: boolean): Access => {
        const set = cellsOf(node, filled(fields, statement.fields), scope)
        return {
          memory: {
            cells: { ...memory.cells, ...set },
            made: { ...memory.made, [heap]: memory.made[heap] + Number(!isReuse) },
            freed: memory.freed.filter((other) => other !== node),
            stamps: memory.stamps,
          },
          scope: giving(node),
          reads: [heap],
          writes: isReuse ? [heap, ...Object.keys(set)] : [],
          isUnsafe: false,
          node,
          isReuse,
        }
      }
      const reusable = memory.freed.filter((node) => heapOf(node) === heap)
      return [taking(`${heap}${memory.made[heap] + 1}`, false), ...reusable.map((node) => taking(node, true))]
    }
    default:
      throw new Error(`${statement.do} is not a step on memory`)
  }
}
