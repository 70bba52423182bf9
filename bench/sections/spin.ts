import { check, reportOf } from "../commands.ts"
import { type Cost, measure, runOnce, versionOf, withTempFolder } from "../measure.ts"
import { BIG, PAIRS, type Pair } from "../pairs.ts"
import { buildPan, GCC_FLAGS, panResult } from "../pan.ts"
import { count, megabytes, paragraph, seconds, type Target, table } from "../print.ts"

interface Search extends Cost {
  readonly states: number
}

interface Comparison {
  readonly pair: Pair
  readonly reduction: boolean
  readonly ours: Search
  /** Absent if SPIN cannot be run here. */
  readonly pan?: Search & { readonly buildSeconds: number }
}

const onOrOff = (reduction: boolean): string => (reduction ? "on" : "off")

const compare = (pair: Pair, reduction: boolean, hasSpin: boolean): Comparison =>
  withTempFolder((folder) => {
    const verifier = hasSpin ? buildPan(pair.twin, reduction, folder) : undefined
    const command = check(...pair.args, ...(reduction ? [] : ["--no-reduction"]))
    const [cost, panCost] = measure(verifier === undefined ? [command] : [command, verifier.command])
    const { status, stats } = reportOf(cost)
    const ours = { ...cost, states: stats.states }
    if (verifier === undefined) return { pair, reduction, ours }
    const pan = { ...panCost, ...panResult(panCost), buildSeconds: verifier.buildSeconds }
    if (pan.status !== status) throw new Error(`${pair.title}: waitfree says ${status}, and SPIN ${pan.status}`)
    if (!reduction && pair.difference === undefined && pan.states !== ours.states)
      throw new Error(`${pair.title}: waitfree has ${ours.states} states, and SPIN ${pan.states}`)
    return { pair, reduction, ours, pan }
  })

const assertBothFindFlaw = ({ args, twin, flaw }: Pair): void => {
  if (flaw === undefined) return
  if (flaw.scenario !== undefined) runOnce({ ...check(...args.with(0, flaw.scenario)), exits: [1] })
  const { status } = withTempFolder((folder) =>
    panResult(runOnce(buildPan({ ...twin, spinFlags: [flaw.spinFlag] }, true, folder).command)),
  )
  if (status !== "violated") throw new Error(`SPIN misses the fault in ${twin.name}.pml`)
}

const rowOf = ({ pair, reduction, ours, pan }: Comparison): Record<string, string> => ({
  Model: pair.title,
  Reductions: onOrOff(reduction),
  States: count(ours.states),
  Time: seconds(ours.seconds),
  Memory: megabytes(ours.bytes),
  ...(pan && {
    "pan states": count(pan.states),
    "pan time": seconds(pan.seconds),
    "pan memory": megabytes(pan.bytes),
    "spin + gcc": seconds(pan.buildSeconds),
  }),
})

const targetsOf = ({ pair, reduction, ours, pan }: Comparison): Array<Target> => {
  const name = `${pair.title}, reductions ${onOrOff(reduction)}:`
  const isHeadline = pair === BIG && !reduction
  const targets: Array<Target> = isHeadline ? [[`${name} bytes a state`, ours.bytes / ours.states, "at most", 48]] : []
  if (pan === undefined || (!reduction && pair.difference !== undefined)) return targets
  if (isHeadline) {
    targets.push([`${name} time over pan's`, ours.seconds / pan.seconds, "at most", 0.35])
    targets.push([`${name} time over pan's, as an aim,`, ours.seconds / pan.seconds, "at most", 0.25])
  }
  const fromSource = pan.buildSeconds + pan.seconds
  return [...targets, [`${name} time over SPIN's from source to verdict`, ours.seconds / fromSource, "at most", 1]]
}

const describeTwins = (): void => {
  const flawed = PAIRS.flatMap(({ flaw }) => flaw?.scenario ?? [])
  paragraph(`Every verdict agrees, and both sides find the faults of ${flawed.join(" and ")}.`)
  for (const { title, difference } of PAIRS) if (difference) paragraph(`${title}: ${difference}.`)
  paragraph("The other counts are equal with reductions off, which is -DNOREDUCE for pan. Each build is timed once.")
  table(
    PAIRS.map(({ twin }) => ({
      Twin: `${twin.name}.pml`,
      gcc: [...GCC_FLAGS, ...twin.gccFlags].join(" "),
      pan: twin.panFlags.join(" "),
    })),
  )
}

export const spin = (): Array<Target> => {
  const hasSpin = versionOf("spin", "-V") !== undefined && versionOf("gcc", "--version") !== undefined
  if (!hasSpin) paragraph("spin or gcc is not installed, so the comparisons with SPIN are skipped.")
  const comparisons = PAIRS.flatMap((pair) => [false, true].map((reduction) => compare(pair, reduction, hasSpin)))
  table(comparisons.map(rowOf))
  if (hasSpin) {
    PAIRS.forEach(assertBothFindFlaw)
    describeTwins()
  }
  return comparisons.flatMap(targetsOf)
}
