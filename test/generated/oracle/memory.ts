import { candidatesOf, type Expression, evaluate, kept, modified, type Statement, type Variables } from "../program.ts"
import { rank, type Stamp } from "./task.ts"

export interface Memory {
  readonly registers: ReadonlyArray<number>
  readonly components: ReadonlyArray<number>
  readonly stamps: ReadonlyArray<Stamp | null>
  /** Every stamp drawn so far, if they are remembered: traces tell apart places among stamps that nobody holds. */
  readonly drawn?: ReadonlyArray<Stamp>
}

/** One way for a step to go. */
export interface Access {
  readonly kind: string
  readonly memory: Memory
  /** Absent if the step does not finish a statement. */
  readonly variables?: Variables<Stamp>
  readonly reads?: ReadonlyArray<string>
  readonly writes?: ReadonlyArray<string>
  /** The option, the side of the coin, the bit set of suspects, the leader, or the place of a stamp. */
  readonly choice?: number
  /** Where a stamp falls, among those numbered 0, 1, 2 and so on. */
  readonly place?: number
  readonly candidates?: ReadonlyArray<number>
}

export const upTo = (count: number): Array<number> => Array.from({ length: count }, (_, i) => i)

/** Above every stamp in a renumbered state. */
const FRESH: Stamp = "#999"

/** Every way for process `self` to take the step of `statement`. `known` counts the stamps in the state. */
export const accesses = (
  statement: Statement,
  memory: Memory,
  variables: Variables<Stamp>,
  self: number,
  known: () => number,
): Array<Access> => {
  const { registers, components, stamps } = memory
  const n = components.length
  const value = (expression: Expression) => evaluate(expression, variables, self)
  const at = "at" in statement ? value(statement.at) % registers.length : 0
  const giving = (answer: number): Access => ({
    kind: statement.do,
    memory,
    variables: "into" in statement ? { ...variables, [statement.into]: answer } : variables,
  })
  const reading = (): Access => ({ ...giving(registers[at]), reads: [`r${at}`] })
  const storing = (next: number): Access => ({
    ...giving(registers[at]),
    memory: { ...memory, registers: registers.with(at, next) },
    writes: [`r${at}`],
  })
  const answering = (access: Access, answer: number): Access => ({ ...access, variables: giving(answer).variables })
  const drawing = (mine: Stamp): Access => ({
    kind: statement.do,
    memory: memory.drawn ? { ...memory, drawn: [...memory.drawn, mine] } : memory,
    variables: { ...variables, mine },
    writes: ["clock"],
  })
  switch (statement.do) {
    case "read":
      return [reading()]
    case "write":
      return [storing(value(statement.value))]
    case "compareAndSwap":
      return [registers[at] === value(statement.expected) ? storing(value(statement.value)) : reading()]
    case "fetchAndAdd":
      return [storing(registers[at] + 1)]
    case "compareAndSet":
      return [
        registers[at] === value(statement.expected)
          ? answering(storing(value(statement.value)), 1)
          : answering(reading(), 0),
      ]
    case "swap":
      return [storing(value(statement.value))]
    case "modify": {
      const [result, next] = modified(registers[at], value(statement.value))
      return [answering(storing(next), result)]
    }
    case "update": {
      const updated = { ...memory, components: components.with(self, value(statement.value)) }
      return [{ kind: "update", memory: updated, variables, writes: [`c${self}`] }]
    }
    case "snapshot":
      return [{ ...giving(kept(components, statement.keep)), reads: upTo(n).map((i) => `c${i}`) }]
    case "choose":
      return upTo(statement.among).map((choice) => ({ ...giving(choice), choice }))
    case "coin":
      return upTo(2).map((choice) => ({ ...giving(choice), choice }))
    case "suspected":
      return upTo(2 ** n).map((choice) => ({ ...giving((choice >> (value(statement.whom) % n)) & 1), choice }))
    case "leader":
      return upTo(n).map((choice) => ({ ...giving(choice), choice, candidates: candidatesOf(statement.among, n) }))
    case "timestamp":
      return [drawing(FRESH)]
    case "weakTimestamp":
    case "stampAfter": {
      // The stamps are 0, 1, 2 and so on. A whole place is a tie, and the halves lie below, between and above them.
      const places = upTo(2 * known() + 1).map((i) => (i - 1) / 2)
      return places
        .filter((place) => ("after" in statement ? statement.after : []).every((name) => place > rank(variables[name])))
        .map((place, choice) => ({ ...drawing(`#${place}`), choice, place }))
    }
    case "readStamp":
      return [{ kind: "read", memory, variables: { ...variables, theirs: stamps[at] }, reads: [`s${at}`] }]
    case "writeStamp": {
      const updated = { ...memory, stamps: stamps.with(at, statement.value && variables[statement.value]) }
      return [{ kind: "write", memory: updated, variables, writes: [`s${at}`] }]
    }
    default:
      throw new Error(`${statement.do} is not a step on memory`)
  }
}
