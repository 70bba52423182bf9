import type { Binding, NodePath } from "@babel/traverse"
import type { BlockStatement, Node } from "@babel/types"
import { type Edits, endOf, isWithin, Layers, startOf } from "./edits.ts"
import type { Facts } from "./survey.ts"

/** The one temporary of a function. It is always read straight after it is set. */
export const TEMPORARY = "$wft"

const INTEGERS = "$wfi"

/** The parts of what is put at the start of a function or a block, in the order in which they have to run. */
export const Stages = { cells: 0, closures: 1, rest: 2 } as const

const cellNames = new WeakMap<Binding, string>()

/** A cell is declared where its variable's block, function or loop body starts. A `switch` has no such place. */
const canHaveCell = ({ scope: { path: home } }: Binding, at: Node): boolean =>
  home.isBlockStatement() ||
  ((home.isFunction() || home.isCatchClause() || home.isLoop()) && isWithin(at, (home.node as { body: Node }).body))

/** The cell that a function further out has made for one of its variables, if that is in scope at a node. */
export const outerCellOf = (binding: Binding, at: Node): string | undefined =>
  canHaveCell(binding, at) ? cellNames.get(binding) : undefined

/** Collects the edits of one function, and the code that its body and blocks start with. */
export class FunctionEdits {
  readonly facts: Facts
  readonly watcher: string
  readonly edits: Edits
  private readonly locals = new Set<string>()
  private readonly starts = new Map<NodePath, Array<Array<string>>>()
  private cellCount = 0
  private ending = ""
  private usesIntegers = false

  constructor(facts: Facts, edits: Edits) {
    this.facts = facts
    this.watcher = facts.watcher
    this.edits = edits
  }

  /** The constant in which it keeps what its operators and calls go to, while some integers are counts. */
  get integers(): string {
    this.usesIntegers = true
    return INTEGERS
  }

  /** Declares a variable of the function. */
  local(name = `${this.watcher}v${this.locals.size}`): string {
    this.locals.add(name)
    return name
  }

  /** Runs `hook` on an expression's value, on its way. */
  tap(node: Node, hook: (value: string) => string): void {
    const temporary = this.local(TEMPORARY)
    this.edits.wrap(node, `(${temporary} = (`, `), ${hook(temporary)}, ${temporary})`, Layers.value)
  }

  /** While some integers are counts, puts what a method of `integers` gives in place of an expression's value. */
  through(node: Node, call: (value: string) => string): void {
    const [temporary, { integers }] = [this.local(TEMPORARY), this]
    this.edits.wrap(
      node,
      `(${temporary} = (`,
      `), ${integers} ? ${integers}.${call(temporary)} : ${temporary})`,
      Layers.count,
    )
  }

  /** Adds a statement at the start of the function, a block, a catch clause or each turn of a loop. */
  atStartOf(given: NodePath, code: string, stage: number = Stages.rest): void {
    const path =
      given.isBlockStatement() && (given.parentPath?.isFunction() || given.parentPath?.isCatchClause())
        ? given.parentPath
        : given
    const stages = this.starts.get(path) ?? Object.keys(Stages).map(() => [])
    this.starts.set(path, stages)
    stages[stage].push(`${code};`)
  }

  atEnd(code: string): void {
    this.ending = `;${code};`
  }

  /**
   * The name of an object that stands for one instance of a variable, and can read it at any time. There is none for a
   * variable of a `switch`, nor, in the head of a loop, for a variable of that loop.
   */
  cellOf(binding: Binding, at: Node): string | undefined {
    if (!canHaveCell(binding, at)) return undefined
    if (!cellNames.has(binding)) {
      const [{ name }, cell] = [binding.identifier, `${this.watcher}c${this.cellCount++}`]
      cellNames.set(binding, cell)
      this.atStartOf(
        binding.scope.path,
        `const ${cell} = ${this.watcher}?.cell("${name}", () => ${name})`,
        Stages.cells,
      )
    }
    return cellNames.get(binding)
  }

  finish(): void {
    const { path } = this.facts
    const codeAt = (place: NodePath) => this.starts.get(place)?.flat().join("") ?? ""
    const locals = this.locals.size === 0 ? "" : `let ${[...this.locals].join(", ")};`
    const integers = this.usesIntegers ? `const ${INTEGERS} = globalThis.$waitfreeIntegers;` : ""
    const prologue = `const ${this.watcher} = globalThis.$waitfree;${integers}${locals}${codeAt(path)}`
    const { body } = path.node
    if (body.type === "BlockStatement") this.startBlock(body, prologue, this.ending)
    else this.edits.wrap(body, `{ ${prologue} return `, " }", Layers.prologue)
    for (const place of this.starts.keys()) {
      if (place === path) continue
      const { node } = place
      if (node.type === "BlockStatement") this.startBlock(node, codeAt(place))
      else if (node.type === "CatchClause") this.startBlock(node.body, codeAt(place))
      else this.edits.wrap((node as { body: Node }).body, `{ ${codeAt(place)}`, "}", Layers.prologue)
    }
  }

  private startBlock(block: BlockStatement, code: string, ending = ""): void {
    const directive = block.directives.at(-1)
    const [start, lead] = directive === undefined ? [startOf(block) + 1, ""] : [endOf(directive), ";"]
    // The range takes in the closing brace, so that this comes outside a statement that fills the whole block.
    this.edits.around(start, endOf(block), lead + code, "", Layers.prologue)
    if (ending !== "") this.edits.around(endOf(block) - 1, endOf(block) - 1, ending, "", Layers.statement)
  }
}
