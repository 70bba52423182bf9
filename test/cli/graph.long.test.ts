import { existsSync, readFileSync } from "node:fs"
import { instance } from "@viz-js/viz"
import { expect, it } from "vitest"
import { project } from "../support/cli.ts"

const user = project()
const graphOf = async (...args) => JSON.parse((await user.waitfree("graph", ...args, "--json")).stdout)
const scenario = (processes, name = '"example"') =>
  user.write(
    "example.ts",
    `import { Effect, Schema } from "effect"
    import { cutOff, Register, read, Scenario, swap, write } from "waitfree"
    const x = Register.make(${name}, Schema.Unknown, null)
    export default Scenario.make({ name: ${name}, processes: ${processes}, properties: [] })`,
  )

it("gives the graph that is worked out on paper for two swaps", async () => {
  // Each returns what it found. The two orders meet no state in common: 1 + 2 + 2 states.
  const { states, edges, format } = await graphOf(
    scenario('["a", "b"].map((v) => Effect.map(swap(x, v), (old) => old ?? v))'),
  )
  expect([format, states]).toEqual([
    1,
    [{ valency: ["a", "b"], critical: true }, ...[..."abab"].map((value) => ({ valency: [value], critical: false }))],
  ])
  expect(edges.map(({ from, to, step }) => [from, to, step.process, step.value, step.result])).toEqual([
    [0, 1, 0, null, "a"],
    [0, 2, 1, null, "b"],
    [1, 3, 1, "a", "a"],
    [2, 4, 0, "b", "b"],
  ])
})

it.each([
  ["swap-consensus", 2, 1],
  ["swap-consensus", 3, 0],
  ["randomized-test-and-set", 2, undefined],
  ["splitter", 3, undefined],
  ["commit-adopt", 2, undefined],
  ["timestamps", 2, undefined],
])("%s for %i has the valencies that a plain fixed point gives", async (name, n, critical) => {
  const { states, edges } = await graphOf(name, "-n", String(n))
  const onward = (from, to, sets) =>
    [...sets[to]].filter((value) => !sets[from].has(value) && sets[from].add(value)).length
  const returned = states.map(() => new Set())
  for (const { to, step } of edges) if ((step.result ?? null) !== null) returned[to].add(JSON.stringify(step.result))
  while (edges.filter(({ from, to }) => onward(to, from, returned)).length > 0);
  while (edges.filter(({ from, to }) => onward(from, to, returned)).length > 0);
  const isCritical = (state) => {
    const next = edges.filter(({ from }) => from === state)
    return returned[state].size > 1 && next.length > 0 && next.every(({ to }) => returned[to].size === 1)
  }
  expect(states.map(({ valency }) => valency.map((value) => JSON.stringify(value)).sort())).toEqual(
    returned.map((set) => [...set].sort()),
  )
  expect(states.map((state) => state.critical)).toEqual(states.map((_, state) => isCritical(state)))
  if (critical !== undefined) expect(states.filter((state) => state.critical)).toHaveLength(critical)
})

it("marks the ends at which processes disagree", async () => {
  const dot = user.path("ends.dot")
  const labels = async (n) => {
    await user.waitfree("graph", "swap-consensus", "-n", n, "--dot", dot)
    return [...readFileSync(dot, "utf8").matchAll(/\{([\d, ]+)\}\\ndisagree/g)].map(([, values]) => values).sort()
  }
  const { outcomes } = JSON.parse((await user.waitfree("check", "swap-consensus", "-n", "3", "--json")).stdout)
  const decided = outcomes.filter((results) => !results.includes(null)).map((results) => [...new Set(results)].sort())
  expect(await labels("2")).toEqual([])
  expect(await labels("3")).toEqual(decided.flatMap((values) => (values.length > 1 ? values.join(", ") : [])).sort())
})

it("walks an object with nodes and calls without end", async () => {
  const { edges } = await graphOf("treiber-stack", "--set", "capacity=1")
  // With a local step, a client stops.
  expect(new Set(edges.map(({ step }) => step.kind))).toEqual(
    new Set(["local", "alloc", "read", "write", "compareAndSet"]),
  )
})

it("keeps users' names and values as text, in DOT and in the page", async () => {
  const name = '"];\\N&lt;<script>--></svg>\\'
  const file = scenario(`[Effect.as(write(x, 1), ${JSON.stringify(name)})]`, JSON.stringify(name))
  expect((await user.waitfree("graph", file, "--dot", "g.dot", "--html", "g.html")).code).toBe(0)
  const drawn = (await instance()).renderString(readFileSync(user.path("g.dot"), "utf8"), { format: "svg" })
  const entities = { quot: '"', amp: "&", lt: "<", gt: ">", "#45": "-" }
  const texts = [...drawn.matchAll(/>([^<]+)<\/text>/g)].map(([, text]) =>
    text.replace(/&(.*?);/g, (_, key) => entities[key]),
  )
  expect(texts.slice(0, 4)).toEqual([`{${JSON.stringify(name)}}`, "s0", `{${JSON.stringify(name)}}`, "s1"])
  const page = readFileSync(user.path("g.html"), "utf8")
  expect([page.includes("<script"), page.split("</svg>").length]).toEqual([false, 2])
})

it("refuses a large picture, and still gives the counts", async () => {
  const { code, stdout, stderr } = await user.waitfree("graph", "splitter", "-n", "3", "--html", "large.html")
  expect([code, existsSync(user.path("large.html"))]).toEqual([2, false])
  expect(stdout).toContain("523 states")
  expect(stderr).toContain("500 states")
})

it("gives no valencies for a part of a graph", async () => {
  const cut = scenario('[Effect.andThen(read(x), cutOff("one read"))]')
  for (const args of [[cut], ["splitter", "--max-states", "5"]])
    expect(await user.waitfree("graph", ...args, "--json")).toMatchObject({ code: 3, stdout: "" })
})

it.each([
  ["nodes", "Node.alloc({})", "node1"],
  ["nodes, of which the first is thrown away", "Effect.andThen(Node.alloc({}), Node.alloc({}))", "node2"],
  ["stamps", "timestamp", "t1"],
])("tells apart decisions that are %s", async (_, making, name) => {
  const file = user.write(
    "made.ts",
    `import { Effect, Schema } from "effect"
    import { compareAndSwap, Heap, Register, Scenario, timestamp } from "waitfree"
    const Node = Heap.make("node", () => ({}))
    const decision = Register.make("decision", Schema.Unknown, null)
    const propose = Effect.gen(function* () {
      const mine = yield* ${making}
      return (yield* compareAndSwap(decision, null, mine)) ?? mine
    })
    export default Scenario.make({ name: "made", processes: [propose, propose], properties: [] })`,
  )
  const { states, edges } = await graphOf(file)
  const isBeforeSwaps = (state) =>
    state === 0 ||
    edges.some(({ from, to, step }) => to === state && step.kind !== "compareAndSwap" && isBeforeSwaps(from))
  // The first swap decides. Stamps have an order, so two critical states are told apart by who drew first.
  expect(states.map(({ valency }) => valency.length)).toEqual(states.map((_, state) => (isBeforeSwaps(state) ? 2 : 1)))
  expect(states[0].valency).toEqual([`p0.${name}`, `p1.${name}`])
  expect(states.filter(({ critical }) => critical)).toHaveLength(making === "timestamp" ? 2 : 1)
})
