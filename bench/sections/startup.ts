import { node, waitfree } from "../commands.ts"
import { measure } from "../measure.ts"
import { megabytes, seconds, type Target, table } from "../print.ts"

export const startup = (): Array<Target> => {
  const names = ["waitfree check splitter", "import effect/Effect and effect/Schema"]
  const costs = measure([
    waitfree("check", "splitter"),
    node("--input-type=module", "-e", 'import "effect/Effect"; import "effect/Schema"'),
  ])
  table(costs.map((cost, i) => ({ Process: names[i], Time: seconds(cost.seconds), Memory: megabytes(cost.bytes) })))
  return [["the time of waitfree check splitter over the imports'", costs[0].seconds / costs[1].seconds, "under", 2]]
}
