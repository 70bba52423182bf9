import type { Counterexample } from "./report.ts"
import type { Source, Step } from "./step.ts"

type Listing = NonNullable<Counterexample["functions"]>[number]
type Place = Pick<Step, "source" | "stack">

/** The innermost of the functions that has a line. */
export const functionAt = ({ file, line }: Source, functions: ReadonlyArray<Listing> = []): Listing | undefined =>
  functions
    .filter((each) => each.file === file && each.line <= line && line < each.line + each.lines.length)
    .sort((a, b) => a.lines.length - b.lines.length)[0]

/** The line of the algorithm that takes a step. It is a caller's, if the step was written in a one-line wrapper. */
export const placeInAlgorithm = (
  { source, stack = [] }: Place,
  functions?: ReadonlyArray<Listing>,
): Source | undefined =>
  source && ([source, ...stack].find((each) => functionAt(each, functions) !== undefined) ?? source)
