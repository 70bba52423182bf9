import { createHash } from "node:crypto"
import type { File, Node } from "@babel/types"
import { reportBuilding } from "./building.ts"
import { guardCallsOutsideBodies, sendCalls } from "./calls.ts"
import { addCheckpoints, isFrame } from "./checkpoints.ts"
import { reportOuterVariables } from "./constants.ts"
import { Edits, Layers, type Rewritten } from "./edits.ts"
import { FunctionEdits } from "./function-edits.ts"
import { beforeMaking, giveArguments, giverIn, giverOutsideBodies, holdCaptures } from "./holdings.ts"
import { countTurns } from "./loops.ts"
import { guardOperatorsOutsideBodies, sendOperators } from "./operators.ts"
import { nodesOf, parse } from "./parse.ts"
import { guardAssertions, hasAssertions, reportSlips } from "./slips.ts"
import { type Survey, survey } from "./survey.ts"
import { dottedName } from "./syntax.ts"
import { reportInitialValues, reportParameters } from "./uses.ts"

const REPEATERS = ["repeat", "retry", "forever", "eventually"]

const editFunction = (code: FunctionEdits, found: Survey, id: string): void => {
  const { facts, watcher } = code
  const hasFrame = isFrame(facts, found)
  reportOuterVariables(code, found, id)
  holdCaptures(code, found)
  if (facts.unseen !== undefined) code.atStartOf(facts.path, `${watcher}?.hides("${facts.unseen}")`)
  giveArguments(giverIn(code), facts.calls)
  sendOperators(code, found, id)
  sendCalls(code)
  countTurns(code, hasFrame)
  if (hasFrame) addCheckpoints(code, found, id)
  else {
    reportParameters(code)
    if (facts.path.node.generator) code.atStartOf(facts.path, `${watcher}?.ordinary()`)
  }
}

/** With `hidesAll`, each function only says that it has run, after which its task is not folded. */
const rewriteTree = (tree: File, source: string, file: string, hidesAll: boolean): Rewritten => {
  const found = survey(tree, source)
  const id = createHash("sha256").update(source).digest("base64url").slice(0, 10)
  const edits = new Edits()
  const asserts = hasAssertions(found)
  for (const facts of found.functions.values()) {
    const code = new FunctionEdits(facts, edits)
    if (found.isDynamic || hidesAll)
      code.atStartOf(
        facts.path,
        `${facts.watcher}?.hides("code that cannot be rewritten");${code.integers}?.refuse("cannot be rewritten")`,
      )
    else editFunction(code, found, id)
    if (asserts) guardAssertions(code)
    reportSlips(code)
    code.finish()
  }
  reportInitialValues(edits, found, id)
  giveArguments(giverOutsideBodies(edits), found.callsOutsideBodies)
  if (!hidesAll) {
    guardOperatorsOutsideBodies(edits, found)
    guardCallsOutsideBodies(edits, found)
    reportBuilding(edits, found)
  }
  // With a bracket added after its sign, the end of `a < b, c > d` would be read as a call with type arguments.
  for (const node of found.greaterThans) edits.wrap(node, "(", ")", Layers.closure)
  for (const closure of found.fieldClosures) beforeMaking(edits, closure, "globalThis.$waitfree?.hold(this)")
  for (const [path, name] of found.effectFunctions) {
    const isExpression =
      !path.parentPath?.isExportSpecifier() && !path.parentPath?.isObjectProperty({ shorthand: true })
    const way = REPEATERS.includes(name) ? "repeating" : name.startsWith("cached") ? "remembering" : undefined
    const text = dottedName(path.node).join(".")
    if (way !== undefined && isExpression)
      edits.wrap(path.node, `(globalThis.$waitfreeLoops?.${way}("${name}", `, `) ?? ${text})`, Layers.closure)
  }
  // Without them, a bracket that is added at the start or the end of a line could join two statements.
  for (const node of found.unterminated) edits.wrap(node, "", ";", Layers.statement)
  const rewritten = edits.applyTo(source)
  parse(rewritten.code, file)
  return rewritten
}

export const rewriteOrThrow = (source: string, file: string): Rewritten =>
  rewriteTree(parse(source, file), source, file, false)

/** Whether it is the declaration with which every rewritten function starts. */
const takesWatcher = (node: Node): boolean =>
  node.type === "VariableDeclarator" && !!node.init && dottedName(node.init).join(".") === "globalThis.$waitfree"

/** The name of a variable that the added code would hide, or be misled by. */
const clashAt = (node: Node): string | undefined => {
  if (node.type === "Identifier") return node.name.startsWith("$wf") ? node.name : undefined
  return node.type === "VariableDeclarator" && dottedName(node.id)[0] === "globalThis" ? "globalThis" : undefined
}

interface Attempt {
  readonly rewritten?: Rewritten
  /** Why the module's loops will not fold, as a clause for a verdict. */
  readonly problem?: string
}

const firstLineOf = (error: unknown): string => String((error as Error).message).split("\n")[0]

/**
 * Rewrites a module so that its functions report to a watcher, when there is one. It means what it meant before, and
 * each function still stands alone, so its text can be sent elsewhere. One that is rewritten already is left as it is.
 */
export const tryRewriting = (source: string, file: string): Attempt => {
  let tree: File
  try {
    tree = parse(source, file)
  } catch (error) {
    return { problem: `its syntax is not understood: ${firstLineOf(error)}` }
  }
  const nodes = nodesOf(tree.program)
  if (nodes.some(takesWatcher)) return {}
  const clash = nodes.map(clashAt).find((name) => name !== undefined)
  if (clash !== undefined) return { problem: `it has a variable named ${clash}, a name that the rewriter needs` }
  try {
    return { rewritten: rewriteTree(tree, source, file, false) }
  } catch (error) {
    const problem = `the rewriter fails with "${firstLineOf(error)}", which is a fault in waitfree: please report it`
    try {
      return { rewritten: rewriteTree(parse(source, file), source, file, true), problem }
    } catch {
      return { problem }
    }
  }
}

/** Gives nothing if the source is best left as it is. */
export const rewrite = (source: string, file: string): Rewritten | undefined => tryRewriting(source, file).rewritten
