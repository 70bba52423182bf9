import {
  BASE_OBJECTS,
  type Block,
  type Body,
  candidatesOf,
  type Expression,
  type Program,
  type Statement,
  type Test,
} from "./program.ts"

/*
 * Prints a generated program as a user would type it, with native loops. Each body draws where it keeps its variables:
 * in locals, in an object that is changed in place, in a closure or in a Ref. Each construct draws one of the ways to
 * write it. All the ways mean the same, and take the same steps, so the oracle's answers hold for them all.
 */

type Name = "a" | "b" | "mine" | "theirs"
const NAMES: ReadonlyArray<Name> = ["a", "b", "mine", "theirs"]

interface Storage {
  declare(id: string, values: ReadonlyArray<string>): string
  get(id: string, name: Name): string
  set(id: string, name: Name, value: string): string
}

const fields = (values: ReadonlyArray<string>) => NAMES.map((name, i) => `${name}: ${values[i]}`).join(", ")

const STORAGES: ReadonlyArray<Storage> = [
  {
    declare: (id, values) => `let ${NAMES.map((name, i) => `${name}${id} = ${values[i]}`).join(", ")}`,
    get: (id, name) => name + id,
    set: (id, name, value) => `${name}${id} = ${value}`,
  },
  {
    declare: (id, values) => `const v${id} = { ${fields(values)} }`,
    get: (id, name) => `v${id}.${name}`,
    set: (id, name, value) => `v${id}.${name} = ${value}`,
  },
  {
    declare: (id, values) => `const v${id} = box(${values.join(", ")})`,
    get: (id, name) => `v${id}.${name}()`,
    set: (id, name, value) => `v${id}.set${name}(${value})`,
  },
  {
    declare: (id, values) => `const v${id} = yield* Effect.map(Ref.make({ ${fields(values)} }), sealed)`,
    get: (id, name) => `(yield* v${id}.get).${name}`,
    set: (id, name, value) => `yield* v${id}.set("${name}", ${value})`,
  },
]

const PRELUDE = `
const box = (a, b, mine, theirs) => ({
  a: () => a, b: () => b, mine: () => mine, theirs: () => theirs,
  seta(value) { a = value }, setb(value) { b = value }, setmine(value) { mine = value }, settheirs(value) { theirs = value },
})
const sealed = (ref) => ({ get: Ref.get(ref), set: (name, value) => Ref.update(ref, (all) => ({ ...all, [name]: value })) })
const into = Effect.fnUntraced(function* (list, effect) { list.push(yield* effect) })
function* through(effect) { return yield* effect }
function* twice() { yield 0; yield 1 }
`

/** One task's variables. */
interface Scope {
  readonly id: string
  readonly storage: Storage
}

class Printer {
  private readonly program: Program
  private readonly draw: (bound: number) => number
  private count = 0

  constructor(program: Program, draw: (bound: number) => number) {
    this.program = program
    this.draw = draw
  }

  body({ block, returns }: Body): string {
    return this.task(["0", "0", "null", "null"], block, ({ id, storage }) =>
      returns === "nothing"
        ? ""
        : returns === "both"
          ? `10 * ${storage.get(id, "a")} + ${storage.get(id, "b")}`
          : storage.get(id, returns),
    )
  }

  private pick<A>(...ways: ReadonlyArray<A>): A {
    return ways[this.draw(ways.length)]
  }

  private task(values: ReadonlyArray<string>, block: Block, result: (scope: Scope) => string): string {
    const scope = { id: String(this.count++), storage: this.pick(STORAGES[0], ...STORAGES) }
    return `Effect.gen(function* () {\n${scope.storage.declare(scope.id, values)}\n${this.block(block, scope)}\nreturn ${result(scope)}\n})`
  }

  /** Copies the variables as they are now, and gives the names of the copies. */
  private saved({ id, storage }: Scope): readonly [declaration: string, names: Array<string>] {
    const copy = this.count++
    const names = NAMES.map((name) => `${name}Was${copy}`)
    return [`const ${NAMES.map((name, i) => `${names[i]} = ${storage.get(id, name)}`).join(", ")}`, names]
  }

  private block(block: Block, scope: Scope): string {
    const text = block.map((statement) => this.statement(statement, scope)).join("\n")
    return this.pick(
      text,
      text,
      text,
      text,
      `yield* Effect.gen(function* () {\n${text}\n})`,
      `try {} finally {\n${text}\n}`,
    )
  }

  private value(expression: Expression, { id, storage }: Scope): string {
    if (typeof expression === "number") return String(expression)
    if (expression === "self") return "(yield* W.self)"
    return expression === "a+1" ? `((${storage.get(id, "a")} + 1) % 3)` : storage.get(id, expression)
  }

  private test({ left, right, equal }: Test, scope: Scope): string {
    return `${this.value(left, scope)} ${equal ? "===" : "!=="} ${this.value(right, scope)}`
  }

  private assign(name: Name, effect: string, { id, storage }: Scope, keep = (answer: string) => answer): string {
    const list = `got${this.count++}`
    const pending = `(yield* (function* () { try { return yield* step } finally { yield* Effect.void } })())`
    return this.pick(
      storage.set(id, name, keep(`(yield* ${effect})`)),
      storage.set(id, name, keep(`(yield* ${effect})`)),
      storage.set(id, name, keep(`(yield* through(${effect}))`)),
      `const ${list} = []\nyield* into(${list}, ${effect})\n${storage.set(id, name, keep(`${list}[0]`))}`,
      `{ const step = ${effect}\n${storage.set(id, name, keep(pending))} }`,
    )
  }

  private until(statement: Statement & { do: "until" }, scope: Scope): string {
    const [save, names] = statement.carry ? ["", []] : this.saved(scope)
    const restore = names.map((was, i) => scope.storage.set(scope.id, NAMES[i], was))
    const [turn, test, label] = [
      [...restore, this.block(statement.body, scope)].join("\n"),
      this.test(statement.test, scope),
      `l${this.count++}`,
    ]
    return `${save}\n${this.pick(
      `do {\n${turn}\n} while (!(${test}))`,
      `while (true) {\n${turn}\nif (${test}) break\n}`,
      `${label}: for (;;) {\n${turn}\nswitch (${test}) { case false: continue ${label} }\nbreak\n}`,
      `for (let again = true; again; again = !(${test})) {\n${turn}\n}`,
      `yield* Effect.repeat(Effect.gen(function* () {\n${turn}\nreturn ${test}\n}), { until: (passes) => passes })`,
    )}`
  }

  /** A block that is given to `wrap` as an Effect. It changes the variables around it, or copies that it gives back. */
  private wrapped(wrap: (effect: string) => string, block: Block, scope: Scope): string {
    if (this.pick(true, false)) return `yield* ${wrap(`Effect.gen(function* () {\n${this.block(block, scope)}\n})`)}`
    const [save, names] = this.saved(scope)
    const list = `got${this.count++}`
    const body = this.task(names, block, ({ id, storage }) => `[${NAMES.map((name) => storage.get(id, name))}]`)
    const restore = NAMES.map((name, i) => scope.storage.set(scope.id, name, `${list}[${i}]`))
    return [save, `const ${list} = yield* ${wrap(body)}`, ...restore].join("\n")
  }

  private statement(statement: Statement, scope: Scope): string {
    const { id, storage } = scope
    const n = this.program.processes.length
    const value = (expression: Expression) => this.value(expression, scope)
    const at = "at" in statement ? `${value(statement.at)} % ${this.program.registers}` : ""
    const assign = (effect: string, keep?: (answer: string) => string) =>
      this.assign("into" in statement ? statement.into : "a", effect, scope, keep)
    const number = (answer: string) => `Number(${answer})`
    const finalA = (inner: Scope) => inner.storage.get(inner.id, "a")
    switch (statement.do) {
      case "read":
        return assign(`W.read(registers.at(${at}))`)
      case "write":
        return `yield* W.write(registers.at(${at}), ${value(statement.value)})`
      case "compareAndSwap":
        return assign(`W.compareAndSwap(registers.at(${at}), ${value(statement.expected)}, ${value(statement.value)})`)
      case "fetchAndAdd":
        return assign(`W.fetchAndAdd(registers.at(${at}), 1)`)
      case "compareAndSet":
        return assign(
          `W.compareAndSet(registers.at(${at}), ${value(statement.expected)}, ${value(statement.value)})`,
          number,
        )
      case "swap":
        return assign(`W.swap(registers.at(${at}), ${value(statement.value)})`)
      case "modify": {
        const added = `added${this.count++}`
        return `const ${added} = ${value(statement.value)}\n${assign(`W.modify(registers.at(${at}), (old) => modified(old, ${added}))`)}`
      }
      case "update":
        return `yield* W.update(components, ${value(statement.value)})`
      case "snapshot":
        return assign("W.snapshot(components)", (seen) => `kept(${seen}, ${JSON.stringify(statement.keep)})`)
      case "choose":
        return assign(`W.choose([${[0, 1, 2].slice(0, statement.among)}])`)
      case "coin":
        return assign("W.coin", number)
      case "suspected":
        return assign("W.suspected", (suspects) => `Number(${suspects}.includes(${value(statement.whom)} % ${n}))`)
      case "leader":
        return assign(`W.leader([${candidatesOf(statement.among, n)}])`)
      case "timestamp":
        return this.assign("mine", "W.timestamp", scope)
      case "weakTimestamp":
        return this.assign("mine", "weakTimestamp", scope)
      case "stampAfter":
        return this.assign("mine", `W.stampAfter([${statement.after.map((name) => storage.get(id, name))}])`, scope)
      case "readStamp":
        return this.assign("theirs", `W.read(stamps.at(${at}))`, scope)
      case "writeStamp":
        return `yield* W.write(stamps.at(${at}), ${statement.value && storage.get(id, statement.value)})`
      case "compareStamps":
        return storage.set(
          id,
          statement.into,
          `1 + compareStamps({ mine: ${storage.get(id, "mine")}, theirs: ${storage.get(id, "theirs")} })`,
        )
      case "assign":
        return storage.set(id, statement.into, value(statement.value))
      case "getLocal":
        return assign("W.Local.get(local)")
      case "setLocal":
        return `yield* W.Local.set(local, ${value(statement.value)})`
      case "assert":
        return `yield* W.assert(${this.test(statement.test, scope)}, "generated")`
      case "atomically":
        return this.wrapped((effect) => `W.atomically(${effect})`, statement.body, scope)
      case "section":
        return this.wrapped((effect) => `W.section("${statement.name}", ${effect})`, statement.body, scope)
      case "if":
        return `if (${this.test(statement.test, scope)}) {\n${this.block(statement.body, scope)}\n} else {\n${this.block(statement.otherwise, scope)}\n}`
      case "twice": {
        const head = this.pick(
          "let i = 0; i < 2; i++",
          "const i of [0, 0]",
          "const i of new Set([0, 1])",
          "const i of twice()",
          "const i in { p: 0, q: 0 }",
        )
        const body = this.block(statement.body, scope)
        return this.pick(
          `for (${head}) {\n${body}\n}`,
          `for (${head}) {\n${body}\n}`,
          `yield* Effect.forEach([0, 1], Effect.fnUntraced(function* () {\n${body}\n}))`,
        )
      }
      case "until":
        return this.until(statement, scope)
      case "forever": {
        const [save, names] = this.saved(scope)
        const restore = names.map((was, i) => storage.set(id, NAMES[i], was)).join("\n")
        return `${save}\n${this.pick("while (true)", "for (;;)")} {\n${restore}\n${this.block(statement.body, scope)}\n}`
      }
      case "operation": {
        const [save, names] = this.saved(scope)
        const isWrite = statement.name === "write"
        const call = `W.operation("${statement.name}", [${statement.key}, ${value(statement.input)}], ${this.task(names, statement.body, isWrite ? () => "null" : finalA)})`
        return `${save}\n${isWrite ? `yield* ${call}` : storage.set(id, "a", `yield* ${call}`)}`
      }
      case "background": {
        const [save, names] = this.saved(scope)
        return `${save}\nyield* W.background(${this.task(names, statement.body, () => "")})`
      }
      case "quorum": {
        const [save, names] = this.saved(scope)
        const tickets = statement.requests.map(
          (request, i) => `yield* W.send(objects[${i}], ${this.task(names, request, finalA)})`,
        )
        return `${save}\n${storage.set(id, statement.into, `digest(yield* W.quorum(${statement.count}, [${tickets.join(", ")}]))`)}`
      }
    }
  }
}

/** The text of a module that takes its names from `given`, and gives an Effect for each of the program's bodies. */
export const sourceOf = (program: Program, draw: (bound: number) => number): string => {
  const printer = new Printer(program, draw)
  return `import { Effect } from "effect"
const { W, Ref, registers, stamps, components, local, kept, modified, digest, compareStamps, weakTimestamp } = given
const objects = W.BaseObject.group("o", { count: ${BASE_OBJECTS}, ...${JSON.stringify(program.objects)} })
${PRELUDE}
return [${program.bodies.map((body) => printer.body(body)).join(",\n")}]`
}
