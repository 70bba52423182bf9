// Prints a program as a user would type it, and builds its scenario from the rewritten text.

import { Effect, Schema } from "effect"
import * as waitfree from "../../../src/index.ts"
import { rewriteOrThrow } from "../../../src/source/rewriter/rewrite.ts"
import type { Block, Expression, Program, Statement } from "./program.ts"

const text = (expression: Expression): string => {
  if (typeof expression === "number") return `(${expression})`
  if (typeof expression === "string") return /[xy]/.test(expression) ? `value(${expression})` : expression
  const [operator, left, right] = [expression[0], text(expression[1]), text(expression[2])]
  if (operator === "distance") return `Math.abs(${left} - ${right})`
  return /^m/.test(operator) ? `Math.${operator}(${left}, ${right})` : `(${left} ${operator} ${right})`
}

const line = (statement: Statement): string => {
  switch (statement.do) {
    case "read":
      return `${statement.into} = yield* read(${statement.at})`
    case "write":
      return `yield* write(${statement.at}, ${text(statement.value)})`
    case "fetchAndAdd":
      return `${statement.into} = yield* fetchAndAdd(${statement.at}, ${statement.delta})`
    case "compareAndSet":
      return `${statement.into} = (yield* compareAndSet(${statement.at}, ${text(statement.expected)}, ${text(statement.value)})) ? 1 : 0`
    case "addTo":
      return `${statement.into}${{ 1: "++", "-1": "--" }[statement.delta] ?? ` += ${statement.delta}`}`
    case "addToLocal":
      return `${statement.into} = (yield* Local.get(own)) + ${statement.delta}; yield* Local.set(own, ${statement.into})`
    case "assert":
      return `yield* assert(${text(statement.test)})`
    case "if":
      return `if (${text(statement.test)}) { ${lines(statement.body)} }`
    case "until":
      return `do { ${lines(statement.body)} } while (!${text(statement.test)})`
  }
}

const lines = (block: Block): string => block.map(line).join("\n")

const processOf = (call: Block): string => `Effect.gen(function* () {
  let c = 0
  while (true) yield* operation("call", null, Effect.gen(function* () { let a = 0, b = 0\n${lines(call)} }))
})`

export const sourceOf = ({ initial, calls, isDoubled, invariant }: Program): string => `
const x = Register.make("x", Schema.Int, ${initial.x}), y = Register.make("y", Schema.Int, ${initial.y})
const own = Local.make("own", Schema.Int, 0)
const all = [${calls.map(processOf)}]
return Scenario.make({
  name: "generated",
  processes: ${isDoubled ? "[...all, ...all]" : "all"},
  properties: [Property.always("invariant", ({ value }) => ${text(invariant)}), Property.waitFree],
})`

const IN_SCOPE = { Effect, Schema, ...waitfree }

export const scenarioOf = (program: Program): waitfree.Scenario => {
  const { code } = rewriteOrThrow(sourceOf(program), "generated.js")
  return new Function(...Object.keys(IN_SCOPE), `"use strict";${code}`)(...Object.values(IN_SCOPE))
}
