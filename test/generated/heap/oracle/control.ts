import type { Block, Scope, Test } from "../program.ts"
import { cellIn, valueIn } from "./memory.ts"

/** What is left to run. Its first statement takes a step. */
export interface Thread {
  readonly rest: Block
  readonly scope: Scope<unknown>
}

const passes = ({ left, right, equal }: Test, scope: Scope<unknown>): boolean =>
  (valueIn(scope, left) === valueIn(scope, right)) === equal

const rank = (stamp: unknown): number => (stamp === null ? -Number.MAX_VALUE : (stamp as number))

/** Runs statements until one needs a step. */
export const settle = (block: Block, scope: Scope<unknown>): Thread => {
  const [first, ...rest] = block
  const stopped = { rest: block, scope }
  switch (first?.do) {
    case "assign":
      return settle(rest, { ...scope, [first.into]: valueIn(scope, first.value) })
    case "keep":
      return settle(rest, { ...scope, f: cellIn(scope, first.at) ?? scope.f })
    case "compareStamps":
      return settle(rest, { ...scope, [first.into]: 1 + Math.sign(rank(scope.s) - rank(scope.t)) })
    case "if":
      return settle([...(passes(first.test, scope) ? first.body : first.otherwise), ...rest], scope)
    case "repeat":
      return settle([...Array(first.times).fill(first.body).flat(), ...rest], scope)
    case "until":
      return settle([...first.body, { do: "if", test: first.test, body: [], otherwise: [first] }, ...rest], scope)
    case "free":
      return valueIn(scope, first.pointer) === null ? settle(rest, scope) : stopped
    default:
      return first !== undefined && "at" in first && cellIn(scope, first.at) === null ? settle(rest, scope) : stopped
  }
}
