import { range } from "../../../base/index.ts"
import type { Cell, SettledView } from "../../../dsl/index.ts"
import { type Declarations, sectionCell } from "../tasks/index.ts"

/** The parts of a view that look at memory. `read` gives a copy of what a register or a snapshot object holds. */
export const memoryView = (
  processCount: number,
  declarations: Declarations,
  read: (cell: Cell) => unknown,
): Pick<SettledView, "value" | "inside"> => ({
  value: (cell: Cell) => {
    declarations.cell(cell, cell?.kind === "snapshot object" ? cell.kind : "register")
    return read(cell) as never
  },
  inside: (section) => {
    declarations.watchedSections.add(section)
    return range(processCount).filter((process) => read(sectionCell(section, process)) !== 0)
  },
})
