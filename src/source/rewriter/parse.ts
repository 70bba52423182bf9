// Reads TypeScript and JavaScript as a tree, and walks it where no scopes are needed.

import type { ParserPlugin } from "@babel/parser"
import type { File, Node } from "@babel/types"
import { parser } from "./toolkit.ts"

const parseWith = (decorators: ParserPlugin, source: string, file: string): File => {
  const plugins: Array<ParserPlugin> = [decorators, "decoratorAutoAccessors", "deprecatedImportAssert"]
  if (/\.[cm]?tsx?$/.test(file)) plugins.push("typescript")
  if (!/\.[cm]?ts$/.test(file)) plugins.push("jsx")
  return parser().parse(source, {
    sourceType: "unambiguous",
    createParenthesizedExpressions: true,
    allowReturnOutsideFunction: true,
    allowAwaitOutsideFunction: true,
    allowUndeclaredExports: true,
    attachComment: false,
    plugins: [...plugins, "explicitResourceManagement"],
  })
}

/** Neither grammar of decorators contains the other: only one has `export @d class`, and only the other `f(@d x)`. */
export const parse = (source: string, file: string): File => {
  try {
    return parseWith("decorators", source, file)
  } catch {
    return parseWith("decorators-legacy", source, file)
  }
}

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === "string"

/** A node and all that is under it, but for the names of properties, which are no variables. */
export const nodesOf = (root: Node): Array<Node> => {
  const nodes = [root]
  for (const node of nodes) {
    const isComputed = "computed" in node && node.computed === true
    for (const [key, value] of Object.entries(node)) {
      if (!isComputed && (key === "property" || key === "key")) continue
      for (const child of Array.isArray(value) ? value : [value]) if (isNode(child)) nodes.push(child)
    }
  }
  return nodes
}
