import type { Binding, NodePath } from "@babel/traverse"
import type { ClassBody, File, NewExpression, Node } from "@babel/types"
import { endOf } from "./edits.ts"
import { deciding, isWritten, type Mention, mentionAt } from "./mentions.ts"
import { dottedName, effectFunctionAt, type FunctionPath, hostOf, isOnlyTested } from "./syntax.ts"
import { traverser } from "./toolkit.ts"
import { unseenAt } from "./unseen.ts"

/** All that the rewriting needs to know of one function. */
export class Facts {
  readonly path: FunctionPath
  /** The constant in which it keeps the watcher. Each depth has its own, so that a closure can see its maker's. */
  readonly watcher: string
  /** The mentions of its own variables, and those of other variables that it makes itself. */
  readonly own: Array<Mention> = []
  readonly outer: Array<Mention> = []
  /** The functions and classes that it makes, each with the variables, `this` or `arguments` that it takes along. */
  readonly closures = new Map<NodePath, Set<Binding | "this" | "arguments">>()
  readonly calls: Array<NodePath> = []
  /** The operators and `switch`es that could be given a count. */
  readonly operations: Array<NodePath> = []
  readonly loops: Array<NodePath> = []
  readonly yields: Array<NodePath> = []
  readonly returns: Array<NodePath> = []
  readonly finalizers: Array<NodePath> = []
  /** The expressions that may be a register which is tested in place of its value. */
  readonly tested: Array<NodePath> = []
  /** The private fields that its own code takes from `this`, each with whether it assigns it. */
  readonly privateFields = new Map<string, boolean>()
  usesThis = false
  /** Whether its own code says `this`, which in an arrow function is another's. */
  saysThis = false
  /** Whether it keeps something that no checkpoint could report: `arguments`, or a resource of `using`. */
  hasHiddenLocals = false
  /** Whether it has a call that is left just as it is, with all that is inside it. */
  hasHoisted = false
  /** What it makes, if anything, that keeps a state which cannot be seen at all. */
  unseen: string | undefined

  constructor(path: FunctionPath) {
    this.path = path
    this.watcher = `$wf${path.getAncestry().filter((ancestor) => ancestor.isFunction()).length}`
  }

  /** The names of the parameters that it uses. */
  get parameters(): ReadonlyArray<string> {
    return [...new Set(this.own.flatMap(({ binding }) => (binding.kind === "param" ? binding.identifier.name : [])))]
  }
}

export interface Survey {
  readonly functions: ReadonlyMap<Node, Facts>
  /** The variables that are assigned after their declaration. */
  readonly assigned: ReadonlySet<Binding>
  /** References to functions of Effect's, by name. */
  readonly effectFunctions: ReadonlyMap<NodePath, string>
  /** Arrow functions in the initial value of a field, which take its object along. */
  readonly fieldClosures: ReadonlySet<NodePath>
  /** The calls in parameters and in the members of classes. */
  readonly callsOutsideBodies: ReadonlyArray<NodePath>
  readonly operationsOutsideBodies: ReadonlyArray<NodePath>
  /** All calls, those at the top of the file too. */
  readonly calls: ReadonlyArray<NodePath>
  /** The mentions that can decide nothing. Their variables are in no position. */
  readonly idle: ReadonlySet<Node>
  /** The mentions that are in no function. */
  readonly topMentions: ReadonlyArray<Mention>
  readonly greaterThans: ReadonlyArray<Node>
  /** Statements that leave their semicolon to the parser. */
  readonly unterminated: ReadonlyArray<Node>
  /** Whether `eval` or `with` makes it impossible to tell what a name means. */
  readonly isDynamic: boolean
}

const NEEDS_SEMICOLON =
  /^(Expression|Return|Throw|Break|Continue|Debugger)Statement$|^VariableDeclaration$|^TSTypeAliasDeclaration$|^Class(Private|Accessor)?Property$|^ExportDefaultDeclaration$/
const ONLY_TYPES =
  /^TS(InterfaceDeclaration|TypeAliasDeclaration|TypeAnnotation|TypeParameter\w*|DeclareFunction|DeclareMethod|IndexSignature)$/

const isNew = (node: Node | undefined, name: RegExp): node is NewExpression =>
  node?.type === "NewExpression" && name.test(dottedName(node.callee).join("."))

/** Whether it is `new URL(…, import.meta.url)`. */
const isUrlOfAsset = (node: Node | undefined): boolean => {
  const base = isNew(node, /^URL$/) ? node.arguments[1] : undefined
  return base?.type === "MemberExpression" && base.object.type === "MetaProperty"
}

/** A test runner or a bundler knows these calls by their form, and replaces or moves them. */
const isHoisted = (path: NodePath): boolean => {
  const { node } = path
  if (isUrlOfAsset(node) || (isNew(node, /^(Shared)?Worker$/) && isUrlOfAsset(node.arguments[0]))) return true
  if (!path.isCallExpression()) return false
  const { callee } = path.node
  const isGlob =
    callee.type === "MemberExpression" &&
    callee.object.type === "MetaProperty" &&
    dottedName(callee.property)[0] === "glob"
  return isGlob || /^(vi|vitest|jest),(mock|unmock|doMock|hoisted)$/.test(dottedName(callee).join())
}

const lacksSemicolon = (path: NodePath, source: string): boolean =>
  NEEDS_SEMICOLON.test(path.type) &&
  source[endOf(path.node) - 1] !== ";" &&
  !(path.parentPath?.isFor() && path.key !== "body") &&
  !(path.isExportDefaultDeclaration() && /Declaration$|^TSDeclare/.test(path.node.declaration.type))

/** For the `this` of `this.#name`: that name, if it is a field of the nearest class, and not a method or an accessor. */
const privateFieldAt = (path: NodePath): string | undefined => {
  const { parent } = path
  if (parent.type !== "MemberExpression" || parent.property.type !== "PrivateName") return undefined
  const { name } = parent.property.id
  const members = (path.findParent((at) => at.isClassBody())?.node as ClassBody | undefined)?.body ?? []
  return members.some((each) => each.type === "ClassPrivateProperty" && each.key.id.name === name)
    ? `#${name}`
    : undefined
}

/** The outermost function or class round `path` that lies inside `owner`. */
const closureWithin = (path: NodePath, owner: NodePath): NodePath | undefined => {
  let closure: NodePath | undefined
  for (let at = path.parentPath; at !== null && at !== owner; at = at.parentPath)
    if (at.isFunction() || at.isClass()) closure = at
  return closure
}

export const ownerOf = (binding: Binding): NodePath | undefined => binding.scope.getFunctionParent()?.path

/** Walks a file once. */
export const survey = (file: File, source: string): Survey => {
  const functions = new Map<Node, Facts>()
  const mentions: Array<Mention> = []
  const found = {
    effectFunctions: new Map<NodePath, string>(),
    fieldClosures: new Set<NodePath>(),
    callsOutsideBodies: [] as Array<NodePath>,
    operationsOutsideBodies: [] as Array<NodePath>,
    calls: [] as Array<NodePath>,
    topMentions: [] as Array<Mention>,
    greaterThans: [] as Array<Node>,
    unterminated: [] as Array<Node>,
    isDynamic: false,
  }
  const factsAt = (path: NodePath): Facts | undefined => functions.get(hostOf(path)?.node as Node)
  /** Adds a path to a list of its function's, or to that for parameters and the members of classes. */
  const gather = (path: NodePath, list: "calls" | "operations"): void => {
    const own = factsAt(path)?.[list]
    const part = own
      ? null
      : path.find((at) => at.listKey === "params" || at.isDecorator() || at.parent.type === "ClassBody")
    ;(own ?? (part === null || part.isDecorator() ? undefined : found[`${list}OutsideBodies`]))?.push(path)
  }
  const capture = (path: NodePath, owner: NodePath, what: Binding | "this" | "arguments"): void => {
    const [closure, facts] = [closureWithin(path, owner), functions.get(owner.node)]
    if (closure !== undefined)
      facts?.closures.set(closure, (facts.closures.get(closure) ?? new Set<Binding>()).add(what as Binding))
  }
  const implicit = (path: NodePath, what: "this" | "arguments"): void => {
    const owner = path.findParent(
      (at) => (at.isFunction() && !at.isArrowFunctionExpression()) || at.parent.type === "ClassBody",
    )
    if (owner === null) return
    const [facts, closure] = [functions.get(owner.node), closureWithin(path, owner)]
    if (facts !== undefined) facts[what === "this" ? "usesThis" : "hasHiddenLocals"] = true
    else if (closure !== undefined) found.fieldClosures.add(closure)
    const nearest = path.getFunctionParent()
    const speaker = nearest === owner || nearest?.isDescendant(owner) ? functions.get(nearest.node) : undefined
    if (speaker !== undefined && what === "this") {
      speaker.saysThis = true
      const field = privateFieldAt(path)
      if (field !== undefined)
        speaker.privateFields.set(field, speaker.privateFields.get(field) || isWritten(path.parentPath as NodePath))
    }
    capture(path, owner, what)
  }
  const visit = (path: NodePath): void => {
    const { node } = path
    if (path.isFunction()) functions.set(node, new Facts(path))
    if (path.isClass()) factsAt(path)?.closures.set(path, new Set())
    if (path.isLoop()) factsAt(path)?.loops.push(path)
    if (path.key === "finalizer") factsAt(path)?.finalizers.push(path)
    if (/^(Call|OptionalCall|New|TaggedTemplate)Expression$/.test(node.type)) gather(path, "calls")
    if (node.type === "CallExpression") found.calls.push(path)
    if (/^((Binary|Unary|Update|Assignment)Expression|SwitchStatement)$/.test(node.type)) gather(path, "operations")
    if (node.type === "BinaryExpression" && /^>+$/.test(node.operator)) found.greaterThans.push(node)
    const [unseen, maker] = unseenAt(path) ?? []
    if (maker) Object.assign(functions.get(maker.node) ?? {}, { unseen })
    if (node.type === "YieldExpression") factsAt(path)?.yields.push(path)
    if (node.type === "ReturnStatement") factsAt(path)?.returns.push(path)
    if (node.type === "ThisExpression" || node.type === "Super") implicit(path, "this")
    if (node.type === "VariableDeclaration" && node.kind.includes("using"))
      Object.assign(factsAt(path) ?? {}, { hasHiddenLocals: true })
    found.isDynamic ||=
      node.type === "WithStatement" || (node.type === "CallExpression" && dottedName(node.callee).join() === "eval")
    if (node.type === "Identifier" && node.name === "arguments" && (path as NodePath).isReferencedIdentifier())
      implicit(path, "arguments")
    const mention = node.type === "Identifier" || node.type === "JSXIdentifier" ? mentionAt(path) : undefined
    if (mention !== undefined) mentions.push(mention)
    // A function's own variables mostly hold what it has read.
    const isOuter = mention !== undefined && ownerOf(mention.binding) !== path.getFunctionParent()
    if ((isOuter || /^(Call|Member)Expression$/.test(node.type)) && isOnlyTested(path)) factsAt(path)?.tested.push(path)
    const name = mention !== undefined || node.type === "MemberExpression" ? effectFunctionAt(path) : undefined
    if (name !== undefined) found.effectFunctions.set(path, name)
  }
  traverser()(file, {
    enter(path: NodePath) {
      if (lacksSemicolon(path, source)) found.unterminated.push(path.node)
      const isLeft = isHoisted(path)
      if (isLeft) Object.assign(factsAt(path) ?? {}, { hasHoisted: true })
      if (ONLY_TYPES.test(path.type) || path.isTSType() || isLeft) path.skip()
      else visit(path)
    },
  })
  const idle = new Set(mentions.map(({ path }) => path.node))
  for (const mention of deciding(mentions)) {
    idle.delete(mention.path.node)
    const owner = ownerOf(mention.binding)
    const user = mention.path.getFunctionParent()
    if (user === null) found.topMentions.push(mention)
    else if (user !== owner) functions.get(user.node)?.outer.push(mention)
    if (owner === undefined) continue
    functions.get(owner.node)?.own.push(mention)
    capture(mention.path, owner, mention.binding)
  }
  const assigned = new Set(mentions.filter(({ writes }) => writes).map(({ binding }) => binding))
  return { ...found, functions, assigned, idle }
}
