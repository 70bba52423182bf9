import * as Schema from "effect/Schema"
import { BaseObject, type Identity, type Memory, operation, Property, Scenario, Spec } from "../../dsl/index.ts"
import { makeAtomicRegister } from "../atomic-register.ts"
import type { RegisterObject } from "../base-registers.ts"
import { upTo } from "../collect.ts"
import { majorityRegisterOn, makeMajorityRegister } from "../majority-register.ts"
import { type Definition, repeatedly } from "./entry.ts"

type Built = RegisterObject<number, Memory | Identity>

/** Process 0 writes 1, then 2, and so on. The others read. */
const register = (
  summary: string,
  built: Built,
  workload: (n: number) => { writes: number; reads: number },
): Definition => ({
  summary,
  min: 2,
  make: (header, n) => {
    const writer = repeatedly(workload(n).writes, (k) => operation("write", k + 1, built.write(k + 1)))
    const reader = repeatedly(workload(n).reads, () => operation("read", null, built.read))
    return Scenario.make({
      ...header,
      processes: upTo(n).map((i) => (i === 0 ? writer : reader)),
      properties: [Property.regular(0), Property.linearizable(Spec.register(0)), Property.terminates],
    })
  },
})

const majority = (summary: string, built: Built): Definition =>
  register(summary, built, (n) => ({ writes: 2, reads: n === 2 ? 2 : 1 }))

const on = (options: { silent: number; ordered: boolean }): Built =>
  majorityRegisterOn(BaseObject.group("base", { count: 3, ...options }), "base", Schema.Int, 0)

export const registers = {
  "majority-register": majority(
    "Regular, but not atomic, on 3 base registers of which 1 may not answer",
    makeMajorityRegister("base", Schema.Int, 0),
  ),
  "majority-register:reordered": majority(
    "Flawed: a request may overtake an earlier one",
    on({ silent: 1, ordered: false }),
  ),
  "majority-register:too-many-faults": majority("Flawed: 2 of the 3 may not answer", on({ silent: 2, ordered: true })),
  "atomic-register": register("The majority register made atomic", makeAtomicRegister("base", Schema.Int, 0), (n) =>
    n === 2 ? { writes: 2, reads: 2 } : { writes: 1, reads: 1 },
  ),
} satisfies Record<string, Definition>
