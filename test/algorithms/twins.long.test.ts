import { Effect, Schema } from "effect"
import { describe, expect, it } from "vitest"
import { adaptiveSnapshot } from "../../src/algorithms/adaptive-snapshot.ts"
import { catalogue, makeAdaptiveSnapshot } from "../../src/algorithms/index.ts"
import { operation, Property, Spec, Symbolic } from "../../src/index.ts"
import { run, scenarioOf } from "../support/run.ts"

const counterexample = async (name, property) =>
  (await run(catalogue[name](2), Symbolic.layer(), { properties: [property] })).properties[0].counterexample

/** Each process's calls by initial, shortest first, as in "U,US". */
const workloadOf = ({ history }) =>
  [0, 1]
    .map((p) => history.flatMap(({ process, name }) => (process === p ? name[0].toUpperCase() : [])).join(""))
    .sort((a, b) => a.length - b.length)
    .join()

describe("each twin fails in the way its flaw predicts", () => {
  it("splitter:late-claim: both find it open before either claims", async () => {
    const { steps, results } = await counterexample("splitter:late-claim", "at-most-one-stop")
    expect(results).toEqual(["stop", "stop"])
    expect(
      steps.filter(({ register, kind }) => register === "splitter.closed" && kind === "read").map(({ value }) => value),
    ).toEqual([false, false])
  })

  it("commit-adopt:no-adoption: one commits the smaller input, and the other keeps the larger", async () => {
    const { results, condition } = await counterexample("commit-adopt:no-adoption", "agreement")
    expect(condition).toBe("a < b")
    expect(results).toEqual([
      { grade: "commit", value: "a" },
      { grade: "adopt", value: "b" },
    ])
  })

  it("snapshot:eager: a scan borrows a view from before its own update", async () => {
    const found = await counterexample("snapshot:eager", "linearizable")
    expect(workloadOf(found)).toBe("U,US")
    expect(found.history[found.unexplained]).toMatchObject({ name: "scan", output: [0, 0] })
  })

  it("adaptive-snapshot:by-position: fails on U,UUS, where matching by cell does not", async () => {
    const on = (make) => {
      const { update, scan } = make("R", Schema.Int, 0)
      const U = (i, value) => operation("update", [i, value], update(value))
      const processes = [U(0, 1), Effect.all([U(1, 2), U(1, 3), operation("scan", null, scan)], { discard: true })]
      return run(scenarioOf(processes, [Property.linearizable(Spec.snapshot(2, 0))]))
    }
    const found = (await on((...given) => adaptiveSnapshot(...given, (earlier, _, position) => earlier[position])))
      .properties[0].counterexample
    expect(found.history[found.unexplained]).toMatchObject({ name: "scan", output: [0, 2] })
    expect((await on(makeAdaptiveSnapshot)).status).toBe("verified")
  })

  it("timestamps:sum-only: two overlapping calls see the same sum", async () => {
    const { history } = await counterexample("timestamps:sum-only", "unique")
    expect(history.map(({ output }) => output)).toEqual(["t2.0", "t2.0"])
  })

  it("weak-counter:announce-first: a value is returned before its flag is set, with 2 calls and 3", async () => {
    const found = await counterexample("weak-counter:announce-first", "increasing")
    const late = found.history[found.unexplained]
    expect(workloadOf(found)).toBe("II,III")
    expect(found.history.some(({ end, output }) => end < late.start && output >= late.output)).toBe(true)
  })

  it("anonymous-snapshot:stale: a scan misses its own process's update", async () => {
    const found = await counterexample("anonymous-snapshot:stale", "linearizable")
    expect(workloadOf(found)).toBe(",US")
    expect(found.history[found.unexplained].output).toEqual([0, 0])
  })

  it("majority-register: two reads during one write see new, then old", async () => {
    const { history } = await counterexample("majority-register", "linearizable")
    expect(history.filter(({ name }) => name === "read").map(({ output }) => output)).toEqual([1, 0])
    expect(history.find(({ name }) => name === "write").end).toBeUndefined()
  })

  it("majority-register:reordered: the first write lands on a base register after the second", async () => {
    const { steps, history, unexplained } = await counterexample("majority-register:reordered", "regular")
    const writes = steps
      .filter(({ kind }) => kind === "write")
      .map(({ register, value }) => `${register} ${value.number}`)
    expect(
      [0, 1, 2].some(
        (b) => writes.includes(`base[${b}] 2`) && writes.indexOf(`base[${b}] 2`) < writes.indexOf(`base[${b}] 1`),
      ),
    ).toBe(true)
    expect(history[unexplained]).toMatchObject({ name: "read", output: 1 })
  })

  it("majority-register:too-many-faults: two fall silent, and the quorum never comes", async () => {
    const { steps, cycle } = await counterexample("majority-register:too-many-faults", "terminates")
    expect(steps.filter(({ kind }) => kind === "silence")).toHaveLength(2)
    expect(new Set(cycle.map(({ kind }) => kind))).toEqual(new Set(["quorum"]))
  })

  it("counter-consensus:short-lead: one decides at a lead of 1, which a pending increment undoes", async () => {
    const { steps, results } = await counterexample("counter-consensus:short-lead", "agreement")
    const first = steps.findIndex((step) => step.return)
    expect(results.toSorted()).toEqual([0, 1])
    expect(steps.slice(0, first).filter(({ kind }) => kind === "fetchAndAdd")).toHaveLength(1)
  })

  it("counter-consensus:no-reread: a decision rests on two counts that never stood together", async () => {
    const report = await run(catalogue["counter-consensus:no-reread"](3), Symbolic.layer(), {
      properties: ["agreement"],
    })
    const { steps } = report.properties[0].counterexample
    const isTorn = (decision) => {
      const at = steps.indexOf(decision)
      const first = steps.findLastIndex((step, i) => i < at && step.process === decision.process)
      return steps.slice(first, at).some(({ kind, register }) => kind === "fetchAndAdd" && register === "C0")
    }
    expect(steps.filter((step) => step.return).some(isTorn)).toBe(true)
  })

  it("cas-consensus:emulated: the host crashes, and the other waits", async () => {
    const { steps, starved } = await counterexample("cas-consensus:emulated", "terminates")
    expect(steps.at(-1)).toEqual({ process: 0, kind: "crash" })
    expect(starved).toEqual([1])
  })

  it("cas-consensus:returns-old: the winner writes ⊥ to D", async () => {
    const { steps } = await counterexample("cas-consensus:returns-old", "terminates")
    expect(steps.findLast(({ kind, register }) => kind === "write" && register === "consensus.D").value).toBeNull()
  })

  it.each([
    ["no-manager", "lock-free", 2],
    ["timestamp-manager:try-once", "lock-free", 2],
    ["omega-manager", "wait-free", 1],
    ["timestamp-manager:restamp", "wait-free", 1],
    ["timestamp-manager:on-contention", "wait-free", 1],
  ])("%s is not %s, with no crash and a truthful detector", async (name, property, starving) => {
    const { steps, cycle, starved } = await counterexample(name, property)
    expect(starved).toHaveLength(starving)
    expect(steps.some(({ kind }) => kind === "crash")).toBe(false)
    expect(cycle.filter(({ kind }) => kind === "suspected").every(({ value }) => value.length === 0)).toBe(true)
    expect(new Set(cycle.filter((step) => step.return).map(({ process }) => process)).size).toBe(2 - starving)
  })
})
