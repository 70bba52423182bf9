import { probe, probeSeconds } from "../commands.ts"
import { count, paragraph, type Target, table } from "../print.ts"

const STEPS = 4_000_000

export const deterministic = (): Array<Target> => {
  const [ours, bare] = probeSeconds([probe("deterministic", STEPS), probe("bare-callback", STEPS)])
  paragraph(`Two processes take turns to read and write a register, for ${count(STEPS)} steps. Start-up is left out.`)
  table([
    { Loop: "check, with Deterministic.layer", "Steps a second": count(STEPS / ours) },
    { Loop: "Effect.callback, resumed from outside", "Steps a second": count(STEPS / bare) },
  ])
  return [["the deterministic step rate over the bare loop's", bare / ours, "at least", 0.5]]
}
