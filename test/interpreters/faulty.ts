import { isMainThread } from "node:worker_threads"
import { Effect, Schema } from "effect"
import {
  background,
  ContentionManager,
  choose,
  fetchAndAdd,
  forever,
  Local,
  loop,
  Property,
  Register,
  read,
  Scenario,
  until,
  write,
} from "../../src/index.ts"
import { x, y } from "../support/programs.ts"

const owned = Register.make("owned", Schema.Int, 0, { writer: 0 })
const kept = Local.make("kept", Schema.Int, 0)
const thrown = Effect.sync(() => {
  throw new Error("boom")
})

/** Each is the second step of process 1, with what the error has to say. The first five are also tried in workers. */
export const FAULTS = [
  ["schema", write(x, 1.5), "the Schema of x rejects the value 1.5"],
  ["owner", write(owned, 1), "only process 0 may write owned"],
  ["redeclared", read(Register.make("y", Schema.Int, 1)), "y is declared twice, with different initial values"],
  ["exception", thrown, "boom"],
  ["sleep", Effect.sleep("1 hour"), "asynchronous effect"],
  ["caught", Effect.catchCause(write(x, "1"), () => Effect.void), "the Schema of x rejects"],
  ["sum", fetchAndAdd(x, 0.5), "the Schema of x rejects the value 0.5"],
  ["retyped", read(Register.make("y", Schema.Number, 0)), "y is declared twice, with different Schemas"],
  ["array", read(Register.array("y", Schema.Int, 0).at(0)), "y is declared twice, with different kinds"],
  ["no-index", read(Register.array("a", Schema.Int, 0)), "pick one with .at(i)"],
  ["initial", read(Register.make("z", Schema.Int, 0.5)), "rejects its initial value"],
  ["failure", Effect.fail("no good"), "no good"],
  ["promise", Effect.promise(async () => 1), "asynchronous effect"],
  ["never", Effect.never, "asynchronous effect"],
  ["fork", Effect.andThen(Effect.forkChild(write(x, 1)), read(x)), "second fiber"],
  ["concurrency", Effect.all([read(x), read(x)], { concurrency: 2 }), "second fiber"],
  ["idle", forever(Effect.void), "without taking a step"],
  [
    "no-verdict",
    Effect.suspend(() => loop(0, () => Effect.succeed(true))),
    "must give again(state) or done(result), but gave true",
  ],
  ["no-yield", write(x, read(x) + 1), "is a yield* missing?"],
  ["no-manager", ContentionManager.try, "but has none"],
  ["no-options", choose([]), "at least one option"],
]

const scenarioOf = (name, fault) =>
  Scenario.make({
    name,
    source: import.meta.url,
    processes: [read(y), Effect.andThen(read(y), fault)],
    properties: [Property.always("true", () => true)],
  })

export const everywhere = FAULTS.map(([name, fault]) => scenarioOf(name, fault))

/** Hides a fault from the deterministic runs that come before the rounds, so that the workers have to find it. */
const inRounds = (fault) =>
  Effect.suspend(() => (!isMainThread && new Error().stack?.includes("ProcessRun") ? fault : Effect.void))

Error.stackTraceLimit = 100

export const inWorkers = FAULTS.slice(0, 5).map(([name, fault]) => scenarioOf(`${name} in a worker`, inRounds(fault)))

export const exits = scenarioOf("exits", inRounds(Effect.sync(() => process.exit(7))))

export const stuck = scenarioOf(
  "stuck",
  inRounds(Effect.sync(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0))),
)

export const sharedLocal = scenarioOf(
  "shared-local",
  Effect.all([background(Effect.andThen(Local.set(kept, 1), write(x, 1))), until(read(x), Boolean), Local.get(kept)]),
)
