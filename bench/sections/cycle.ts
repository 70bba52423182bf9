import { check, model } from "../commands.ts"
import { measure } from "../measure.ts"
import { count, seconds, type Target, table } from "../print.ts"

const LENGTHS = [2000, 20_000]

export const cycle = (): Array<Target> => {
  const costs = measure(LENGTHS.map((length) => check(...model("long-cycle", length))))
  table(costs.map((cost, i) => ({ "Length of the cycle": count(LENGTHS[i]), Time: seconds(cost.seconds) })))
  return [["the growth in time for ten times the length", costs[1].seconds / costs[0].seconds, "at most", 10]]
}
