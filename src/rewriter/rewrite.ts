import { createHash } from "node:crypto"
import type { ParserPlugin } from "@babel/parser"
import type { File } from "@babel/types"
import { addCheckpoints, isFrame } from "./checkpoints.ts"
import { reportOuterVariables } from "./constants.ts"
import { Edits, Layers, type Rewritten } from "./edits.ts"
import { FunctionEdits } from "./function-edits.ts"
import { beforeMaking, giveArguments, giverIn, giverOutsideBodies, holdCaptures } from "./holdings.ts"
import { countTurns } from "./loops.ts"
import { guardAssertions, hasAssertions, reportSlips } from "./slips.ts"
import { type Survey, survey } from "./survey.ts"
import { dottedName } from "./syntax.ts"
import { parser } from "./toolkit.ts"

const REPEATERS = ["repeat", "retry", "forever", "eventually"]

const parse = (source: string, file: string): File => {
  const plugins: Array<ParserPlugin> = ["decorators-legacy", "decoratorAutoAccessors", "explicitResourceManagement"]
  if (/\.[cm]?tsx?$/.test(file)) plugins.push("typescript")
  if (!/\.[cm]?ts$/.test(file)) plugins.push("jsx")
  return parser().parse(source, {
    sourceType: "unambiguous",
    createParenthesizedExpressions: true,
    allowReturnOutsideFunction: true,
    allowAwaitOutsideFunction: true,
    attachComment: false,
    plugins,
  })
}

const editFunction = (code: FunctionEdits, found: Survey, id: string): void => {
  const { facts, watcher } = code
  const hasFrame = isFrame(facts, found)
  reportOuterVariables(code, found, id)
  holdCaptures(code, found)
  if (facts.unseen !== undefined) code.atStartOf(facts.path, `${watcher}?.blind("${facts.unseen}")`)
  giveArguments(giverIn(code), facts.calls)
  countTurns(code, hasFrame)
  if (hasFrame) addCheckpoints(code, found, id)
  else if (facts.path.node.generator) code.atStartOf(facts.path, `${watcher}?.ordinary()`)
}

/** With `isBlind`, each function only says that it has run, after which its task is not folded. */
export const rewriteOrThrow = (source: string, file: string, isBlind = false): Rewritten => {
  const found = survey(parse(source, file), source)
  const id = createHash("sha256").update(source).digest("base64url").slice(0, 10)
  const edits = new Edits()
  const asserts = hasAssertions(found)
  for (const facts of found.functions.values()) {
    const code = new FunctionEdits(facts, edits)
    if (found.isDynamic || isBlind)
      code.atStartOf(facts.path, `${facts.watcher}?.blind("code that cannot be rewritten")`)
    else editFunction(code, found, id)
    if (asserts) guardAssertions(code)
    reportSlips(code)
    code.finish()
  }
  giveArguments(giverOutsideBodies(edits), found.callsOutsideBodies)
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

/**
 * Rewrites a module so that its functions report to a watcher, when there is one. It means what it meant before, and
 * each function still stands alone, so its text can be sent elsewhere. Gives nothing if the source is best left as it
 * is: it is rewritten already, or uses a name of ours, or is not understood.
 */
export const rewrite = (source: string, file: string): Rewritten | undefined => {
  if (/\$waitfree|\$wf|\b(?:const|let|var) globalThis\b/.test(source)) return undefined
  for (const isBlind of [false, true]) {
    try {
      return rewriteOrThrow(source, file, isBlind)
    } catch {
      // A syntax error is for whoever runs the file to report.
    }
  }
  return undefined
}
