import type { Binding, NodePath } from "@babel/traverse"
import type { Node } from "@babel/types"
import { isWrapper } from "./syntax.ts"

type Live = ReadonlySet<Binding>

/** What a generator function's analysis is told of it. */
export interface Variables {
  /** Its own variables that are mentioned anywhere in a node, inside closures too. */
  mentionedIn(node: Node): Iterable<Binding>
  /** Whether a closure may see what is assigned to the variable, so that no assignment ends its life. */
  isShared(binding: Binding): boolean
  yieldsIn(node: Node): boolean
}

/** Where `break` and `continue` go, by label or by "", and what a handler may read from anywhere within. */
interface Context {
  readonly breaks: ReadonlyMap<string, Live>
  readonly continues: ReadonlyMap<string, Live>
  readonly always: Live
  readonly labels: ReadonlyArray<string>
}

const NOTHING: Live = new Set()

const union = (...sets: ReadonlyArray<Iterable<Binding>>): Live => new Set(sets.flatMap((set) => [...set]))

const without = (live: Live, isDead: (binding: Binding) => boolean): Live =>
  new Set([...live].filter((one) => !isDead(one)))

const child = (path: NodePath, key: string): NodePath => path.get(key) as NodePath
const children = (path: NodePath, key: string): Array<NodePath> => path.get(key) as Array<NodePath>

/**
 * Finds the checkpoints of a generator function, each with the variables that may be read after it.
 *
 * A checkpoint comes before an expression that yields, at a place where no temporary value is pending: where a statement
 * starts, or an operand of `,`, `&&`, `||`, `??` or `?:`. In `f(yield* a, yield* b)` there is only one, before it all.
 * Each turn of a loop starts with one too, where what the last turn made is out of the way.
 */
export class Liveness {
  readonly checkpoints = new Map<NodePath, Live>()
  private readonly variables: Variables

  constructor(body: NodePath, variables: Variables) {
    this.variables = variables
    this.statement(body, NOTHING, { breaks: new Map(), continues: new Map(), always: NOTHING, labels: [] })
  }

  /** Each of these gives what is live before the node, from what is live after it. */
  private expression(path: NodePath, after: Live, context: Context): Live {
    const { node } = path
    if (!node) return after
    const before = (key: string, live: Live) => this.expression(child(path, key), live, context)
    if (isWrapper(node)) return before("expression", after)
    if (node.type === "UnaryExpression" && node.operator === "!") return before("argument", after)
    if (node.type === "LogicalExpression") return before("left", union(after, before("right", after)))
    if (node.type === "ConditionalExpression")
      return before("test", union(before("consequent", after), before("alternate", after)))
    if (node.type === "SequenceExpression")
      return children(path, "expressions").reduceRight((live, each) => this.expression(each, live, context), after)
    if (node.type === "AssignmentExpression" && node.operator === "=" && this.isPlainTarget(node.left))
      return before("right", this.assigned(child(path, "left"), after))
    const live = union(after, this.variables.mentionedIn(node))
    if (this.variables.yieldsIn(node)) this.addCheckpoint(path, live, context)
    return live
  }

  private addCheckpoint(path: NodePath, live: Live, { always }: Context): void {
    this.checkpoints.set(path, union(live, always, this.checkpoints.get(path) ?? []))
  }

  /** Whether assigning to it does nothing but set variables. */
  private isPlainTarget(node: Node | null): boolean {
    if (node === null || node.type === "Identifier") return true
    if (node.type === "RestElement") return this.isPlainTarget(node.argument)
    if (node.type === "ObjectProperty") return !node.computed && this.isPlainTarget(node.value)
    if (node.type === "ArrayPattern") return node.elements.every((element) => this.isPlainTarget(element))
    return node.type === "ObjectPattern" && node.properties.every((property) => this.isPlainTarget(property))
  }

  private assigned(target: NodePath, after: Live): Live {
    const { variables } = this
    const mentioned = [...variables.mentionedIn(target.node)]
    if (!this.isPlainTarget(target.node)) return union(after, mentioned)
    const set = Object.keys(target.getBindingIdentifiers()).map((name) => target.scope.getBinding(name))
    const shared = mentioned.filter((binding) => variables.isShared(binding))
    return union(
      without(after, (binding) => set.includes(binding) && !variables.isShared(binding)),
      shared,
    )
  }

  private statements(paths: ReadonlyArray<NodePath>, after: Live, context: Context): Live {
    return paths.reduceRight((live, path) => this.statement(path, live, context), after)
  }

  private statement(path: NodePath, after: Live, outer: Context): Live {
    const { node } = path
    if (!node) return after
    const context = { ...outer, labels: [] }
    const entering = (live: Live) => without(live, (binding) => binding.scope.path === path)
    switch (node.type) {
      case "BlockStatement":
        return entering(this.statements(children(path, "body"), after, context))
      case "ExpressionStatement":
        return this.expression(child(path, "expression"), after, context)
      case "VariableDeclaration":
        return children(path, "declarations").reduceRight((live, declarator) => {
          const init = child(declarator, "init")
          if (!init.node && node.kind === "var") return live
          return this.expression(init, this.assigned(child(declarator, "id"), live), context)
        }, after)
      case "ReturnStatement":
      case "ThrowStatement":
        return this.expression(child(path, "argument"), NOTHING, context)
      case "BreakStatement":
        return context.breaks.get(node.label?.name ?? "") ?? after
      case "ContinueStatement":
        return context.continues.get(node.label?.name ?? "") ?? after
      case "IfStatement": {
        const branches = ["consequent", "alternate"].map((key) => this.statement(child(path, key), after, context))
        return this.expression(child(path, "test"), union(...branches), context)
      }
      case "LabeledStatement": {
        const { name } = node.label
        const breaks = new Map(context.breaks).set(name, after)
        return this.statement(child(path, "body"), after, { ...context, breaks, labels: [...outer.labels, name] })
      }
      case "SwitchStatement":
        return entering(this.switch(path, after, context))
      case "TryStatement":
        return this.try(path, after, context)
      default:
        return path.isLoop() ? entering(this.loop(path, after, outer)) : union(after, this.variables.mentionedIn(node))
    }
  }

  private switch(path: NodePath, after: Live, context: Context): Live {
    const inner = { ...context, breaks: new Map(context.breaks).set("", after) }
    let [fallingInto, anyCase] = [after, after]
    for (const clause of children(path, "cases").toReversed()) {
      fallingInto = this.statements(children(clause, "consequent"), fallingInto, inner)
      const test = child(clause, "test").node
      anyCase = union(anyCase, fallingInto, test ? this.variables.mentionedIn(test) : [])
    }
    return this.expression(child(path, "discriminant"), anyCase, context)
  }

  private try(path: NodePath, after: Live, context: Context): Live {
    const [handler, finalizer] = [child(path, "handler"), child(path, "finalizer")]
    const onward = union(after, ...context.breaks.values(), ...context.continues.values())
    const cleaning = finalizer.node ? this.statement(finalizer, onward, context) : NOTHING
    const guarded = { ...context, always: union(context.always, cleaning) }
    let catching = NOTHING
    if (handler.node) {
      const param = child(handler, "param").node
      const body = this.statement(child(handler, "body"), after, guarded)
      catching = without(
        union(body, param ? this.variables.mentionedIn(param) : []),
        ({ scope }) => scope.path === handler,
      )
    }
    const always = union(guarded.always, catching)
    return union(always, this.statement(child(path, "block"), after, { ...context, always }))
  }

  private loop(path: NodePath, after: Live, outer: Context): Live {
    const { type } = path.node
    const plain = { ...outer, labels: [] }
    const body = (next: Live): Live => {
      const continues = new Map([...outer.continues, ...["", ...outer.labels].map((label) => [label, next] as const)])
      const inside = this.statement(child(path, "body"), next, {
        ...plain,
        breaks: new Map(outer.breaks).set("", after),
        continues,
      })
      const { test } = path.node as { test?: Node | null }
      if (this.variables.yieldsIn(path.node) && !(test && this.variables.yieldsIn(test)))
        this.addCheckpoint(child(path, "body"), inside, outer)
      return inside
    }
    const test = (inside: Live): Live =>
      this.expression(
        child(path, "test"),
        isAlwaysTrue(child(path, "test").node) ? inside : union(inside, after),
        plain,
      )
    const turn = (head: Live): Live => {
      if (type === "WhileStatement") return test(body(head))
      if (type === "DoWhileStatement") return body(test(head))
      if (type === "ForStatement") return test(body(this.expression(child(path, "update"), head, plain)))
      const left = child(path, "left")
      const target = left.isVariableDeclaration() ? child(children(left, "declarations")[0], "id") : left
      return union(
        after,
        this.assigned(
          target,
          without(body(head), ({ scope }) => scope.path === path),
        ),
      )
    }
    let head = turn(NOTHING)
    for (let size = 0; head.size > size; head = union(head, turn(head))) size = head.size
    if (path.isForXStatement()) return this.expression(child(path, "right"), head, plain)
    if (type !== "ForStatement") return head
    const init = child(path, "init")
    return init.isVariableDeclaration() ? this.statement(init, head, plain) : this.expression(init, head, plain)
  }
}

export const isAlwaysTrue = (test: Node | null | undefined): boolean =>
  !test || ((test.type === "BooleanLiteral" || test.type === "NumericLiteral") && Boolean(test.value))
