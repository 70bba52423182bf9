import { probe, probeSeconds } from "../commands.ts"
import { count, paragraph, seconds, type Target, table } from "../print.ts"

const SIZES = [20_000, 200_000]

export const history = (): Array<Target> => {
  const times = probeSeconds(SIZES.map((calls) => probe("history", calls)))
  paragraph("checkHistory on overlapping calls of a register by 4 processes. Start-up and warm-up are left out.")
  table(times.map((time, i) => ({ Calls: count(SIZES[i]), Time: seconds(time) })))
  return [["the growth in time for ten times the calls", times[1] / times[0], "at most", 15]]
}
