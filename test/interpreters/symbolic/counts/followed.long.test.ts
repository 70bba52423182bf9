import { expect, it } from "vitest"
import { withCounts } from "../../../support/counts.ts"
import { FOLLOWED, looking } from "./looks.rewritten.ts"

const FAR = 70

const search = (scenario) => withCounts(scenario, "assertions", 20_000)

it.each(Object.entries(FOLLOWED))("follows %s, to a fault far on and where there is none", (_, look) => {
  const results = [FAR, -5].map((target) => search(looking(look, target)))
  expect(results.map(({ properties, why }) => why ?? properties[0].status)).toEqual(["violated", "verified"])
})
