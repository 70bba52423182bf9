/** A generated program as plain data, and the arithmetic on its variables. Nothing here knows what a step does. */

export type Variable = "a" | "b"
export type Expression = number | Variable | "self" | "a+1"
export interface Test {
  readonly left: Expression
  readonly right: Expression
  readonly equal: boolean
}

export type Block = ReadonlyArray<Statement>
export type Method = "read" | "write" | "swap"
export const SECTIONS = ["x", "y"] as const
export type Section = (typeof SECTIONS)[number]

export type Statement =
  | { readonly do: "read"; readonly into: Variable; readonly at: Expression }
  | { readonly do: "write"; readonly at: Expression; readonly value: Expression }
  | {
      readonly do: "compareAndSwap"
      readonly into: Variable
      readonly at: Expression
      readonly expected: Expression
      readonly value: Expression
    }
  | { readonly do: "fetchAndAdd"; readonly into: Variable; readonly at: Expression }
  /** Gives 1 if it swapped, and 0 otherwise. */
  | {
      readonly do: "compareAndSet"
      readonly into: Variable
      readonly at: Expression
      readonly expected: Expression
      readonly value: Expression
    }
  | { readonly do: "swap"; readonly into: Variable; readonly at: Expression; readonly value: Expression }
  /** See `modified`. */
  | { readonly do: "modify"; readonly into: Variable; readonly at: Expression; readonly value: Expression }
  | { readonly do: "update"; readonly value: Expression }
  /** Keeps one component, or the sum of them all. */
  | { readonly do: "snapshot"; readonly into: Variable; readonly keep: number | "sum" }
  | { readonly do: "choose"; readonly into: Variable; readonly among: number }
  | { readonly do: "coin"; readonly into: Variable }
  /** Gives 1 if process `whom` is suspected, and 0 otherwise. */
  | { readonly do: "suspected"; readonly into: Variable; readonly whom: Expression }
  | { readonly do: "leader"; readonly into: Variable; readonly among: ReadonlyArray<number> }
  /** Puts a fresh stamp in `mine`. */
  | { readonly do: "timestamp" }
  /** Puts in `mine` a stamp that is later than those named. */
  | { readonly do: "stampAfter"; readonly after: ReadonlyArray<"mine" | "theirs"> }
  /** Puts in `mine` a stamp that may fall anywhere, but only finitely often at or below any one. */
  | { readonly do: "weakTimestamp" }
  /** Reads a stamp register into `theirs`. */
  | { readonly do: "readStamp"; readonly at: Expression }
  | { readonly do: "writeStamp"; readonly at: Expression; readonly value: "mine" | "theirs" | null }
  /** Gives 0, 1 or 2 as `mine` is below, at or above `theirs`. No stamp at all is lowest. */
  | { readonly do: "compareStamps"; readonly into: Variable }
  | { readonly do: "assign"; readonly into: Variable; readonly value: Expression }
  | { readonly do: "getLocal"; readonly into: Variable }
  | { readonly do: "setLocal"; readonly value: Expression }
  | { readonly do: "assert"; readonly test: Test }
  | { readonly do: "atomically"; readonly body: Block }
  | { readonly do: "section"; readonly name: Section; readonly body: Block }
  | { readonly do: "if"; readonly test: Test; readonly body: Block; readonly otherwise: Block }
  /** Two turns, of `loop` or of a native `for`. */
  | { readonly do: "twice"; readonly native: boolean; readonly body: Block }
  /** Each turn starts from the variables at the loop's entry, unless `carry` hands them on. */
  | { readonly do: "until"; readonly test: Test; readonly carry: boolean; readonly body: Block }
  | { readonly do: "forever"; readonly body: Block }
  /** The body's final `a` is the output, and the only variable to come out of it. A `write` gives nothing. */
  | {
      readonly do: "operation"
      readonly name: Method
      readonly key: number
      readonly input: Expression
      readonly body: Block
    }
  | { readonly do: "background"; readonly body: Block }
  /** Sends the i-th request to base object i and waits for `count` answers, each a request's final `a`. */
  | { readonly do: "quorum"; readonly into: Variable; readonly count: number; readonly requests: ReadonlyArray<Block> }

export interface Body {
  readonly block: Block
  readonly returns: Variable | "both" | "nothing"
}

/** The seed of a state property; see `aim`. */
export interface Probe {
  readonly kind: "always" | "atEnd" | "reachable"
  readonly cells: ReadonlyArray<number>
  readonly picks: ReadonlyArray<number>
  readonly anonymous: boolean
  /** Set to watch sections and the snapshot object too. */
  readonly wide?: true
}

export interface Program {
  readonly bodies: ReadonlyArray<Body>
  /** Which body each process runs, modulo their number. Processes with one body are one Effect. */
  readonly processes: ReadonlyArray<number>
  readonly registers: number
  readonly crashes: number
  readonly objects: { readonly silent: number; readonly ordered: boolean }
  readonly probes: ReadonlyArray<Probe>
  /** Set to judge its calls by `allowedBy` in place of `applyMethod`. */
  readonly nondeterministic?: true
  /** Set to compare every progress condition, also of each operation, and `leadsTo` and `eventually`. */
  readonly allLiveness?: true
  /** Set to run it from source text, in native loops. The seed picks among the ways to write it. */
  readonly typed?: { readonly seed: number; readonly isRewritten: boolean }
}

export const BASE_OBJECTS = 2

export interface Variables<Stamp> {
  readonly a: number
  readonly b: number
  readonly mine: Stamp | null
  readonly theirs: Stamp | null
}

export const START: Variables<never> = { a: 0, b: 0, mine: null, theirs: null }

export const evaluate = (expression: Expression, variables: Variables<unknown>, self: number): number => {
  if (typeof expression === "number") return expression
  if (expression === "self") return self
  return expression === "a+1" ? (variables.a + 1) % 3 : variables[expression]
}

export const passes = ({ left, right, equal }: Test, variables: Variables<unknown>, self: number): boolean =>
  (evaluate(left, variables, self) === evaluate(right, variables, self)) === equal

export const resultOf = ({ returns }: Body, variables: Variables<unknown>): number | undefined => {
  if (returns === "nothing") return undefined
  return returns === "both" ? 10 * variables.a + variables.b : variables[returns]
}

export const kept = (components: ReadonlyArray<number>, keep: number | "sum"): number =>
  keep === "sum" ? components.reduce((sum, value) => sum + value) % 3 : components[keep % components.length]

/** What `modify` gives and stores. Adding 0 stores the value that was there. */
export const modified = (old: number, added: number): [result: number, next: number] => [
  (old + 1) % 3,
  (old + added) % 3,
]

/** A number that tells apart short lists of small answers. */
export const digest = (answers: ReadonlyArray<number>): number => answers.reduce((sum, value) => 2 * sum + value + 1, 0)

export const candidatesOf = (among: ReadonlyArray<number>, n: number): Array<number> =>
  [...new Set(among.map((process) => process % n))].sort()

export const bodyOf = ({ bodies, processes }: Program, process: number): Body =>
  bodies[processes[process] % bodies.length]

const within = (statement: Statement): Block => {
  if (statement.do === "quorum") return statement.requests.flat()
  if (statement.do === "if") return [...statement.body, ...statement.otherwise]
  return "body" in statement ? statement.body : []
}

const flatten = (block: Block): Block => block.flatMap((statement) => [statement, ...flatten(within(statement))])

/** Every statement that some process has in its text, at any depth. */
export const statementsOf = (program: Program): Block =>
  program.processes.flatMap((_, process) => flatten(bodyOf(program, process).block))

export const uses = (program: Program, ...kinds: ReadonlyArray<Statement["do"]>): boolean =>
  statementsOf(program).some((statement) => kinds.includes(statement.do))

/** How many accesses to memory the processes have inside `atomically`, in all. */
export const bundledAccesses = (program: Program): number => {
  const count = (block: Block, isBundled: boolean): number =>
    block.reduce((sum, statement) => {
      const own =
        statement.do === "snapshot" ? program.processes.length : Number("at" in statement || statement.do === "update")
      const inner = count(within(statement), isBundled || statement.do === "atomically")
      return sum + (isBundled ? own : 0) + (statement.do === "twice" ? 2 : 1) * inner
    }, 0)
  return program.processes.reduce((sum, _, process) => sum + count(bodyOf(program, process).block, false), 0)
}

/** The operations whose own progress is compared: those in the program's text, and one that is not. */
export const operationsAsked = (program: Program): Array<string> => {
  const names = statementsOf(program).flatMap((statement) => (statement.do === "operation" ? [statement.name] : []))
  return program.allLiveness ? [...new Set(names), "absent"] : []
}

/** What `operation`s claim to implement: registers that start at 0, one for each key. */
export const applyMethod = (held: number, name: string, value: number): readonly [next: number, output: unknown] => [
  name === "read" ? held : value,
  name === "write" ? null : held,
]

/**
 * A looser object. A write may be lost. A swap may abort, and then gives its input back; it cannot take effect while
 * the register holds that input.
 */
export const allowedBy = (
  held: number,
  name: string,
  value: number,
): Array<readonly [next: number, output: unknown]> => {
  const usual = applyMethod(held, name, value)
  if (name === "read") return [usual]
  if (name === "write") return [usual, [held, null]]
  return held === value ? [] : [[held, value], usual]
}
