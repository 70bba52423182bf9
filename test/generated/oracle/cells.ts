import { type Probe, SECTIONS, type Section, uses } from "../program.ts"
import type { Machine, State } from "./machine.ts"
import { upTo } from "./memory.ts"

/** What a state property sees. All are functions, so that the product sees only what a property really looks at. */
export interface Instant {
  readonly results: () => ReadonlyArray<number | null>
  readonly register: (index: number) => number
  readonly components: () => ReadonlyArray<number>
  readonly inside: (name: Section) => ReadonlyArray<number>
}

/** One thing that a property watches. */
export interface Cell {
  readonly label: string
  readonly look: (instant: Instant) => number | string | null
}

export const instantOf = (machine: Machine, state: State): Instant => ({
  results: () => machine.results(state),
  register: (index) => state.memory.registers[index],
  components: () => state.memory.components,
  inside: (name) => machine.inside(state, name),
})

/** The cells that a probe watches. An anonymous probe sorts results and components, and only counts who is inside. */
export const cellsOf = ({ program, n }: Machine, { cells, anonymous, wide }: Probe): Array<Cell> => {
  const each = (list: "results" | "components") =>
    upTo(n).map(
      (i): Cell => ({
        label: `${anonymous ? "sorted " : ""}${list}[${i}]`,
        look: (instant) => (anonymous ? instant[list]().toSorted() : instant[list]())[i],
      }),
    )
  const registers = upTo(program.registers).map(
    (i): Cell => ({ label: `r[${i}]`, look: ({ register }) => register(i) }),
  )
  const sections = SECTIONS.map(
    (name): Cell => ({
      label: `inside(${name})${anonymous ? ".length" : ""}`,
      look: ({ inside }) => (anonymous ? inside(name).length : inside(name).join("+")),
    }),
  )
  const all = [...registers, ...each("results")]
  if (wide && uses(program, "update")) all.push(...each("components"), ...each("components"))
  if (wide && uses(program, "section")) all.push(...sections, sections[0], sections[0], sections[0])
  const watched = cells.map((cell) => all[cell % all.length])
  return [...new Map(watched.map((cell) => [cell.label, cell])).values()]
}
