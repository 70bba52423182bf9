import { Effect, Schema } from "effect"
import { describe, expect, it, vi } from "vitest"
import { Runtime } from "../../src/dsl/kernel/index.ts"
import {
  Deterministic,
  leader,
  operation,
  Property,
  quorum,
  Register,
  read,
  Spec,
  Symbolic,
  send,
} from "../../src/index.ts"
import { confirm } from "../../src/interpreters/deterministic/confirm.ts"
import { x } from "../support/programs.ts"
import { failure, run, scenarioOf } from "../support/run.ts"

vi.mock("../../src/interpreters/deterministic/confirm.ts", { spy: true })

/** No program can reach this: it makes the interpreter's own code throw, in the midst of a process. */
const breakingOurCode = Effect.andThen(
  read(x),
  Runtime.use((runtime) => runtime.initial(new Proxy([], { get: () => Symbol.iterator }), false)),
)

describe.each([
  ["symbolic", Symbolic.layer()],
  ["deterministic", Deterministic.layer({ runs: 1 })],
])("%s", (_, layer) => {
  it("asks for a report of an exception in its own code, and does not blame the program", async () => {
    await expect(run(scenarioOf([breakingOurCode]), layer)).rejects.toMatchObject({
      name: "InternalError",
      message: expect.stringContaining("a fault in waitfree itself: please report it"),
    })
  })

  const updating = operation("update", 7, read(Register.make("r", Schema.Int, 0)))
  it.each([
    [Effect.map(read(x), (value) => value.field.inner), [], "Cannot read properties of undefined"],
    [leader(1), [], "leader takes an array"],
    [quorum(1, undefined), [], "quorum takes a count and an array"],
    [Effect.suspend(() => send(undefined, read(x))), [], "send takes one of the objects"],
    [updating, [Property.linearizable(Spec.snapshot(2))], "has to be a pair"],
  ])("still blames the program for its own: case %#", async (process, properties, message) => {
    expect(await failure(scenarioOf([process], properties), layer)).toMatchObject({
      _tag: "ProgramError",
      message: expect.stringContaining(message),
    })
  })
})

it("asks for a report of a counterexample that does not replay for no known cause", async () => {
  vi.mocked(confirm).mockReturnValue(undefined)
  const never = Property.atEnd("never", ({ results }) => results[0] === 1)
  await expect(run(scenarioOf([read(x)], [never]))).rejects.toMatchObject({
    name: "InternalError",
    message: expect.stringMatching(/does not replay, for no known cause.*please report it/),
  })
  vi.mocked(confirm).mockRestore()
})
