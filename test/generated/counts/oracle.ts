// Runs a program with plain numbers: every execution for as long as it can afford, and then long random ones. All that it
// finds is real. It shares no code with the product.

import type { Block, Expression, Program, Statement } from "./program.ts"

const MAX_STATES = 4000
const WALKS = 30
const WALK = 400

type Instruction = Exclude<Statement, { do: "if" | "until" }> | { do: "jumpUnless"; test: Expression; to: number }

const flattened = (block: Block, code: Array<Instruction> = []): Array<Instruction> => {
  for (const statement of block) {
    const start = code.length
    if (statement.do === "if") {
      const jump = { do: "jumpUnless" as const, test: statement.test, to: 0 }
      code.push(jump)
      jump.to = flattened(statement.body, code).length
    } else if (statement.do === "until")
      flattened(statement.body, code).push({ do: "jumpUnless", test: statement.test, to: start })
    else code.push(statement)
  }
  return code
}

const OPERATORS = {
  "+": (l, r) => l + r,
  "-": (l, r) => l - r,
  "%": (l, r) => l % r,
  "&": (l, r) => l & r,
  "*": (l, r) => l * r,
  max: Math.max,
  min: Math.min,
  distance: (l, r) => Math.abs(l - r),
  "<": (l, r) => l < r,
  "<=": (l, r) => l <= r,
  ">": (l, r) => l > r,
  "===": (l, r) => l === r,
  "!==": (l, r) => l !== r,
}

const evaluated = (expression: Expression, scope) =>
  typeof expression === "object"
    ? OPERATORS[expression[0]](evaluated(expression[1], scope), evaluated(expression[2], scope))
    : (scope[expression] ?? expression)

export interface Found {
  invariant: boolean
  assertions: boolean
  /** The most own steps that a call was seen to take. */
  steps: number
}

export const enumerate = (program: Program): Found => {
  const codes = (program.isDoubled ? [...program.calls, ...program.calls] : program.calls).map((call) =>
    flattened(call),
  )
  const found = { invariant: false, assertions: false, steps: 0 }

  /** Runs a process up to its next step. */
  const settle = (own, code) => {
    for (;;) {
      if (own.at === code.length) Object.assign(own, { at: 0, a: 0, b: 0, steps: 0 })
      const instruction = code[own.at]
      if ("at" in instruction) return own
      own.at++
      if (instruction.do === "addTo") own[instruction.into] += instruction.delta
      else if (instruction.do === "addToLocal") own[instruction.into] = own.local += instruction.delta
      else if (evaluated(instruction.test, own)) continue
      else if (instruction.do === "jumpUnless") own.at = instruction.to
      else {
        found.assertions = true
        return { at: -1 }
      }
    }
  }

  const after = ({ memory: before, processes }, who) => {
    const [memory, own] = [{ ...before }, { ...processes[who] }]
    if (own.at < 0) return { memory, processes }
    const step = codes[who][own.at++]
    const seen = memory[step.at]
    const isSwapped = step.do === "compareAndSet" && seen === evaluated(step.expected, own)
    if (step.do === "write" || isSwapped) memory[step.at] = evaluated(step.value, own)
    if (step.do === "fetchAndAdd") memory[step.at] += step.delta
    if (step.do !== "write") own[step.into] = step.do === "compareAndSet" ? Number(isSwapped) : seen
    found.steps = Math.max(found.steps, ++own.steps)
    found.invariant ||= !evaluated(program.invariant, memory)
    return { memory, processes: processes.with(who, settle(own, codes[who])) }
  }

  const fresh = (code) => settle({ at: 0, a: 0, b: 0, c: 0, local: 0, steps: 0 }, code)
  const initial = { memory: program.initial, processes: codes.map(fresh) }
  found.invariant = !evaluated(program.invariant, program.initial)
  const keyOf = ({ memory: { x, y }, processes }) =>
    `${x} ${y} ${processes.map(({ at, a, b, c, local }) => [at, a, b, c, local])}`
  const states = new Map([[keyOf(initial), initial]])
  for (const state of states.values()) {
    if (states.size > MAX_STATES) break
    for (const next of codes.map((_, who) => after(state, who)))
      if (!states.has(keyOf(next))) states.set(keyOf(next), next)
  }
  let seed = 1
  const random = (below) => {
    seed = (seed * 48271) % 2147483647
    return seed % below
  }
  for (let walk = 0; walk < WALKS; walk++)
    for (let [state, who, left] = [initial, 0, WALK]; left > 0; left--) {
      if (random(1 + walk) === 0) who = random(codes.length)
      state = after(state, who)
    }
  return found
}
