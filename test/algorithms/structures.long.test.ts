import { Effect } from "effect"
import { expect, it } from "vitest"
import { catalogue } from "../../src/algorithms/index.ts"
import { Deterministic, replay, Symbolic } from "../../src/index.ts"
import { run } from "../support/run.ts"

const counterexampleOf = async (name, property = "linearizable", layer = Symbolic.layer()) => {
  const { counterexample } = (await run(catalogue[name](2), layer, { properties: [property] })).properties[0]
  await Effect.runPromise(replay(catalogue[name](2), counterexample))
  return { ...counterexample, wrong: counterexample.history?.[counterexample.unexplained] }
}

it("shows a compare-and-set that succeeds on a node which was reused meanwhile", async () => {
  const { steps, history } = await counterexampleOf("treiber-stack:reuse")
  const reuse = steps.findIndex(({ kind, choice }) => kind === "alloc" && choice > 0)
  const { process, value: node } = steps[reuse]
  const victim = steps.flatMap((step, at) => (step.process === process ? [] : { ...step, at }))
  expect(victim.findLast(({ register, at }) => register === "top" && at < reuse).value).toBe(node)
  expect(victim.find(({ kind, at }) => kind === "compareAndSet" && at > reuse)).toMatchObject({
    value: true,
    argument: [node, null],
  })
  expect(history).toHaveLength(6)
})

it("shrinks a sampled ABA fault to a handful of calls", async () => {
  expect(
    (await counterexampleOf("treiber-stack:reuse", "linearizable", Deterministic.layer())).history.length,
  ).toBeLessThan(9)
})

it("shows an enqueuer that crashes before it moves the tail", async () => {
  const { steps, cycle } = await counterexampleOf("ms-queue:no-helping", "lock-free")
  const { process } = steps.find(({ kind }) => kind === "crash")
  expect(steps.filter((step) => step.process === process).at(-2)).toMatchObject({ register: "dummy.next", value: true })
  expect(cycle.every(({ stored }) => stored === undefined)).toBe(true)
})

it.each(["treiber-stack", "ms-queue"])("starves one call of %s with no call to spare", async (name) => {
  const { steps, cycle } = await counterexampleOf(name, "wait-free")
  expect([steps, cycle].map((part) => part.filter(({ call }) => call).length)).toEqual([1, 2])
})

it.each(["herlihy-wing-queue:one-sweep", "snark-deque:printed"])("%s answers empty when it never was", async (name) => {
  const { wrong, history } = await counterexampleOf(name)
  expect(wrong.output).toBe(null)
  expect(history.some(({ input, end }) => input !== null && end < wrong.start)).toBe(true)
})

it("loses a key that is added behind a node which is being unlinked", async () => {
  const { wrong, history } = await counterexampleOf("harris-list:no-mark")
  expect(wrong).toMatchObject({ input: 2, output: false })
  expect(history.map(({ name, input }) => `${name} ${input}`)).toEqual(expect.arrayContaining(["add 2", "remove 1"]))
})

it("lets a thief steal what the owner has popped", async () => {
  const { wrong, history } = await counterexampleOf("chase-lev-deque:bottom-first")
  expect(
    history
      .filter(({ output }) => output === wrong.output)
      .map(({ name }) => name)
      .sort(),
  ).toEqual(["pop", "steal"])
})
