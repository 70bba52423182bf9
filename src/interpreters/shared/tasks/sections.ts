import * as Schema from "effect/Schema"
import { nonEmptyName } from "../../../base/index.ts"
import { type Cell, makeCell } from "../../../dsl/index.ts"

/** Being in a section is kept in a register of each process, so that whatever works for registers works for it. */
export const sectionCell = (section: string, process: number): Cell => {
  const family = `(section ${nonEmptyName("a section", section)})`
  return makeCell({
    kind: "array",
    family,
    name: `${family}[${process}]`,
    schema: Schema.Int,
    initial: 0,
    writer: process,
  })
}
