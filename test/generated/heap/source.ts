import {
  type Address,
  type Block,
  type Field,
  fieldsOf,
  filled,
  INITIALS,
  isInitial,
  type Program,
  partsOf,
  REGISTERS,
  START,
  type Statement,
  type Term,
  type Test,
  type Variable,
} from "./program.ts"

/** Prints a program as a user would type it. Each body draws whether its variables are locals or fields of an object. */
class Printer {
  private readonly fields: ReadonlyArray<Field>
  private readonly draw: (bound: number) => number
  private prefix = ""

  constructor(program: Program, draw: (bound: number) => number) {
    this.fields = fieldsOf(program)
    this.draw = draw
  }

  /** The text of a generator function, whose argument is the first value of `x`. */
  generator(block: Block, result: Variable | ReadonlyArray<Variable>): string {
    this.prefix = this.pick("", "", "", "v.")
    const firsts = Object.entries(START).map(([name, first]) => [name, name === "x" ? "input" : JSON.stringify(first)])
    const declaration = this.prefix
      ? `const v = { ${firsts.map((pair) => pair.join(": ")).join(", ")} }`
      : `let ${firsts.map((pair) => pair.join(" = ")).join(", ")}`
    const returned = typeof result === "string" ? this.value(result) : `[${result.map((name) => this.value(name))}]`
    return `function* (input = null) {\n${declaration}\n${this.block(block)}\nreturn ${returned}\n}`
  }

  private pick(...ways: ReadonlyArray<string>): string {
    return ways[this.draw(ways.length)]
  }

  private value(term: Term): string {
    if (term === null || typeof term === "number" || isInitial(term)) return String(term)
    return typeof term === "object"
      ? `{ to: ${this.value(term.to)}, mark: ${this.value(term.mark)} }`
      : this.prefix + term
  }

  private test({ left, right, equal }: Test): string {
    return `${this.value(left)} ${equal ? "===" : "!=="} ${this.value(right)}`
  }

  private block(block: Block): string {
    return block.map((statement) => this.statement(statement)).join("\n")
  }

  private effect(block: Block): string {
    return `Effect.gen(function* () {\n${this.block(block)}\n})`
  }

  /** Runs what `use` prints for the register, if there is one. */
  private at(address: Address, use: (register: string) => string): string {
    const parts = partsOf(address)
    if (parts === undefined)
      return address === "f" ? `if (${this.value("f")} !== null) ${use(this.value("f"))}` : use(address)
    const [owner, field] = [this.value(parts[0]), parts[1]]
    return this.pick(
      `if (${owner} !== null) ${use(`${owner}.${field}`)}`,
      `if (${owner}) ${use(`${owner}["${field}"]`)}`,
      `if (${owner}) { const { ${field}: register } = ${owner}\n${use("register")} }`,
    )
  }

  private statement(statement: Statement): string {
    const value = (term: Term) => this.value(term)
    const into = value("into" in statement ? statement.into : "s")
    const step = (effect: string) => this.pick(`yield* ${effect}`, `yield* ${effect}`, `yield* through(${effect})`)
    switch (statement.do) {
      case "read":
        return this.at(statement.at, (at) => `${into} = ${step(`W.read(${at})`)}`)
      case "write":
        return this.at(statement.at, (at) => step(`W.write(${at}, ${value(statement.value)})`))
      case "swap":
        return this.at(statement.at, (at) => `${into} = ${step(`W.swap(${at}, ${value(statement.value)})`)}`)
      case "compareAndSet": {
        const values = `${value(statement.expected)}, ${value(statement.value)}`
        return this.at(statement.at, (at) => `${into} = Number(${step(`W.compareAndSet(${at}, ${values})`)})`)
      }
      case "keep":
        return this.at(statement.at, (at) => `${value("f")} = ${at}`)
      case "assign":
        return `${into} = ${value(statement.value)}`
      case "alloc": {
        const fields = filled(this.fields, statement.fields).map(([field, term]) => `${field}: ${value(term)}`)
        return `${into} = ${step(`heaps.${statement.heap}.alloc({ ${fields.join(", ")} })`)}`
      }
      case "free":
        return `if (${value(statement.pointer)} !== null) ${step(`heaps.${statement.heap}.free(${value(statement.pointer)})`)}`
      case "timestamp":
        return `${into} = ${step("W.timestamp")}`
      case "stampAfter":
        return `${into} = ${step(`W.stampAfter([${value("t")}])`)}`
      case "compareStamps":
        return `${into} = compareStamps(${value("s")}, ${value("t")})`
      case "atomically":
        return `yield* W.atomically(${this.effect(statement.body)})`
      case "if":
        return `if (${this.test(statement.test)}) {\n${this.block(statement.body)}\n} else {\n${this.block(statement.otherwise)}\n}`
      case "repeat":
        return this.pick(
          `for (let i = 0; i < ${statement.times}; i++) {\n${this.block(statement.body)}\n}`,
          `for (const i of Array(${statement.times}).fill(0)) yield* ${this.effect(statement.body)}`,
        )
      case "until": {
        const [turn, test] = [this.block(statement.body), this.test(statement.test)]
        return this.pick(`do {\n${turn}\n} while (!(${test}))`, `while (true) {\n${turn}\nif (${test}) break\n}`)
      }
    }
  }
}

/** The text of a module that takes its names from `given`, and gives the program's `Code`. */
export const sourceOf = (program: Program, draw: (bound: number) => number): string => {
  const printer = new Printer(program, draw)
  const bodies = program.bodies.map(({ block, returns }) => `Effect.gen(${printer.generator(block, returns)})`)
  const operations = (program.client?.operations ?? []).map(
    ({ block }) => `Effect.fnUntraced(${printer.generator(block, "y")})`,
  )
  return `import { Effect } from "effect"
const { W, heaps, compareStamps } = given
const { ${INITIALS.join(", ")} } = given.initial
const { ${Object.keys(REGISTERS).join(", ")} } = given.registers
function* through(effect) { return yield* effect }
return { bodies: [${bodies.join(",\n")}], operations: [${operations.join(",\n")}] }`
}
