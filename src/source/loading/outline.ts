// What a module imports and exports, and which format it needs. It is read off the module once its types are gone.

import { compileFunction } from "node:vm"
import type { File, Node, Statement } from "@babel/types"
import { dottedName, nodesOf, parse } from "../rewriter/index.ts"
import { cached } from "./cache.ts"
import { settingsFor, transpile } from "./transpile.ts"

export const COMMONJS_NAMES = ["exports", "require", "module", "__filename", "__dirname"] as const

/** A name of another module's. The name `*` stands for all of that module. */
type Reference = readonly [specifier: string, name: string]

export interface Outline {
  /** What it takes from other modules, by `import` or by `export … from`. */
  readonly imports: ReadonlyArray<Reference>
  /** The specifiers that it calls `import` with, and `require`. */
  readonly deferred: ReadonlyArray<string>
  readonly requires: ReadonlyArray<string>
  /** The names that it exports, each with its origin if it only passes it on. The name of `export *` is `*`. */
  readonly exports: ReadonlyArray<readonly [name: string, origin: Reference | null]>
  /** Node's own test of syntax: whether it fails to compile as CommonJS. */
  readonly hasModuleSyntax: boolean
  readonly hasTopLevelAwait: boolean
  readonly hasGenerators: boolean
  /** The variables of CommonJS that it uses and does not declare. */
  readonly borrows: ReadonlyArray<string>
  /** Whether it exports by `module.exports` or `exports`, and in no other way. */
  readonly assignsExports: boolean
  /** Whether the compiler has numbered a function or a class, as it does when one name hides another. */
  readonly hasRenamings: boolean
}

const textOf = (node: Node | null | undefined): string | undefined =>
  node?.type === "StringLiteral" ? node.value : node?.type === "Identifier" ? node.name : undefined

const boundBy = (node: Node | null | undefined): Array<string> => {
  switch (node?.type) {
    case "Identifier":
      return [node.name]
    case "VariableDeclaration":
      return node.declarations.flatMap(({ id }) => boundBy(id))
    case "FunctionDeclaration":
    case "ClassDeclaration":
      return boundBy(node.id)
    case "ImportDeclaration":
      return node.specifiers.map(({ local }) => local.name)
    case "ExportNamedDeclaration":
    case "ExportDefaultDeclaration":
      return node.declaration?.type === "Identifier" ? [] : boundBy(node.declaration)
    case "ObjectPattern":
      return node.properties.flatMap((part) => boundBy(part.type === "RestElement" ? part : part.value))
    case "ArrayPattern":
      return node.elements.flatMap(boundBy)
    case "RestElement":
      return boundBy(node.argument)
    case "AssignmentPattern":
      return boundBy(node.left)
    default:
      return []
  }
}

const importedVariablesOf = (node: Statement): Array<[variable: string, Reference]> =>
  node.type !== "ImportDeclaration"
    ? []
    : node.specifiers.map((each) => {
        const whole = each.type === "ImportDefaultSpecifier" ? "default" : "*"
        return [each.local.name, [node.source.value, ("imported" in each && textOf(each.imported)) || whole]]
      })

const exportsOf = (node: Statement, imported: ReadonlyMap<string, Reference>): Outline["exports"] => {
  if (node.type === "ExportDefaultDeclaration") return [["default", null]]
  if (node.type === "ExportAllDeclaration") return [["*", [node.source.value, "*"]]]
  if (node.type !== "ExportNamedDeclaration") return []
  if (node.declaration) return boundBy(node).map((name) => [name, null])
  return node.specifiers.map((each) => {
    const local = ("local" in each && textOf(each.local)) || "*"
    return [textOf(each.exported) as string, node.source ? [node.source.value, local] : (imported.get(local) ?? null)]
  })
}

/** The specifiers that are written out in calls of `import` or of `require`. */
const calledWith = (nodes: ReadonlyArray<Node>, callee: "import" | "require"): Array<string> =>
  nodes.flatMap((node) => {
    if (node.type !== "CallExpression" || node.arguments[0]?.type !== "StringLiteral") return []
    return (node.callee.type === "Import" ? "import" : textOf(node.callee)) === callee ? node.arguments[0].value : []
  })

const importsOf = ({ program }: File, nodes: ReadonlyArray<Node>, imported: ReadonlyMap<string, Reference>) => {
  const members = nodes.flatMap((node): Array<Reference> => {
    const [variable, member] = node.type === "MemberExpression" ? dottedName(node) : []
    const [specifier, name] = imported.get(variable) ?? []
    return specifier !== undefined && name === "*" ? [[specifier, member]] : []
  })
  const bare = program.body.flatMap((node) =>
    node.type === "ImportDeclaration" && node.specifiers.length === 0 ? node.source.value : [],
  )
  return [...imported.values(), ...members, ...bare.map((specifier): Reference => [specifier, "*"])]
}

const compilesAsCommonJs = (code: string): boolean => {
  try {
    compileFunction(code, [...COMMONJS_NAMES])
    return true
  } catch {
    return false
  }
}

/** The variable from which a function or a class gets its `name`. */
const functionNameAt = (node: Node): string | undefined => {
  const isCallable = (made: Node | null | undefined) =>
    /(Function|Class)(Declaration|Expression)$/.test(`${made?.type}`)
  return isCallable(node.type === "VariableDeclarator" ? node.init : node) && "id" in node ? textOf(node.id) : undefined
}

const draw = (source: string, file: string): Outline => {
  const { code } = transpile(source, file)
  const tree = parse(code, "compiled.js")
  const [{ body, extra }, nodes] = [tree.program, nodesOf(tree.program)]
  const imported = new Map(body.flatMap(importedVariablesOf))
  const exports = body.flatMap((node) => exportsOf(node, imported))
  const declared = body.flatMap(boundBy)
  const borrows = COMMONJS_NAMES.filter(
    (name) => !declared.includes(name) && nodes.some((node) => node.type === "Identifier" && node.name === name),
  )
  const isExports = (node: Node): boolean => {
    const name = node.type === "MemberExpression" ? dottedName(node) : []
    return borrows.some((each) => each === name[0]) && name.slice(0, 2).includes("exports")
  }
  const passedOn = exports.flatMap(([, origin]) => (origin === null ? [] : [origin]))
  const words = new Set(source.match(/[\w$]+/g))
  return {
    imports: [...importsOf(tree, nodes, imported), ...passedOn],
    deferred: calledWith(nodes, "import"),
    requires: calledWith(nodes, "require"),
    exports,
    hasModuleSyntax: !compilesAsCommonJs(code),
    hasTopLevelAwait: extra?.topLevelAwait === true,
    hasGenerators: nodes.some((node) => "generator" in node && node.generator === true),
    borrows,
    assignsExports: exports.length === 0 && nodes.some(isExports),
    hasRenamings: nodes.map(functionNameAt).some((name) => name !== undefined && /\d$/.test(name) && !words.has(name)),
  }
}

/** It throws if the source has a syntax error. */
export const outlineOf = (file: string, source: string): Outline =>
  cached(file, ["outline", source, ...settingsFor(file)], () => draw(source, file))
