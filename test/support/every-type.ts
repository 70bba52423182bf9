import { Effect, Order, Schema } from "effect"
import * as waitfree from "waitfree"
import * as algorithms from "waitfree/algorithms"
import { testScenario } from "waitfree/vitest"

// With `declaration`, each of these compiles only if the package exports every type that its own type names.
const { check, checkHistory, Deterministic, Local, Register, replay, Snapshot, Spec, Symbolic, traces } = waitfree
export const scenario = algorithms.catalogue.splitter(2)
export const checking = check(scenario)
export const provided = Effect.provide(checking, Symbolic.layer())
export const replaying = replay(scenario, { steps: [] })
export const listing = traces(scenario)
export const run = Deterministic.start(scenario)
export const ready = run.ready
export const history = checkHistory(Spec.queue(), [])
export const cells = [
  Register.make("r", Schema.Int, 0),
  Snapshot.make("s", Schema.Int, 0),
  Local.make("l", Schema.Int, 0),
]
export const objects = waitfree.BaseObject.group("o", { count: 1, silent: 0 })
export const group = objects[0].group
export const verdicts = Effect.map(checking, ({ properties }) => properties)
export const rejecting = (...given: Parameters<waitfree.Monitor<0>["step"]>) => given[2]("no")
export const built = {
  splitter: algorithms.makeSplitter("s"),
  grid: algorithms.makeSplitterGrid("g"),
  cell: algorithms.makeSplitterGrid("g").obtain,
  commitAdopt: algorithms.makeCommitAdopt("c", Schema.Int, Order.Number)(0),
  snapshot: algorithms.makeSnapshot("s", Schema.Int, 0),
  consensus: algorithms.makeCounterConsensus([algorithms.makeAtomicCounter("0"), algorithms.makeAtomicCounter("1")]),
  lock: algorithms.makeFilterLock("l"),
  bakery: algorithms.makeBakeryLock("b"),
  condition: algorithms.makeCondition("c", algorithms.makeMutex("m")),
}
export const everything = { ...waitfree, ...algorithms, testScenario }
export const members = {
  ...waitfree.Property,
  ...waitfree.Scenario,
  ...Spec,
  ...Deterministic,
  ...Symbolic,
  ...waitfree.Threads,
}
