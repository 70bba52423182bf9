import assert from "node:assert/strict"
import { type Call, checkHistory, Spec } from "waitfree"
import { size, timed } from "./probe.ts"

const PROCESSES = 4
const VALUES = 5
const WARM_UP_CALLS = 20_000

const spec = Spec.register(0)

/** At each tick a random process starts a call, lets it take effect, or returns. So the history is linearizable. */
const generate = (count: number): Array<Call> => {
  let seed = 1
  const below = (bound: number): number => {
    seed = (seed * 48271) % 0x7fffffff
    return seed % bound
  }
  const calls: Array<Call> = []
  const open = new Map<number, Call>()
  let state = spec.initial
  for (let time = 0; calls.length < count || open.size > 0; time++) {
    const process = below(PROCESSES)
    const call = open.get(process)
    if (call === undefined) {
      const request = below(2) === 0 ? { name: "read" } : { name: "write", input: below(VALUES) }
      if (calls.length + open.size < count) open.set(process, { process, start: time, ...request })
    } else if (call.output === undefined) {
      const [next, output] = spec.step(state, call.name, call.input)
      state = next
      open.set(process, { ...call, output })
    } else {
      const { name, input, start, output } = call
      calls.push({ process, name, input, start, end: time, output })
      open.delete(process)
    }
  }
  return calls
}

checkHistory(spec, generate(WARM_UP_CALLS))
const calls = generate(size)
const { status } = await timed(() => checkHistory(spec, calls))
assert.equal(status, "verified")
