import { equals } from "../../../base/index.ts"
import type { Cell } from "../../../dsl/index.ts"
import { mayWrite, type Request } from "./request.ts"

/** What a task keeps while it is in `atomically`, so that a block which ends early can be undone. */
export class Block {
  /** The cells that the step has written. */
  readonly cells: Array<Cell> = []
  /** The task's Locals as the step found them. */
  readonly locals: Map<string, unknown> | undefined
  /** How many blocks are open, and how many of those, from the outermost, have written. */
  private open = 0
  private dirty = 0
  /** Whether an inner block has written and then failed. Only the whole step can be undone. */
  isTorn = false

  constructor(locals: Map<string, unknown> | undefined) {
    this.locals = locals && new Map(locals)
  }

  /** All that it is, for a position. */
  get data(): unknown {
    return [this.cells, this.locals, this.dirty, this.isTorn]
  }

  enter(): void {
    this.open++
  }

  answered(request: Request, answer: unknown): void {
    if (!mayWrite(request) || (request.kind === "compareAndSwap" && !equals(answer, request.expected))) return
    const { cell } = request
    this.noteWrite()
    if (!this.cells.some((other) => equals(other, cell))) this.cells.push(cell)
  }

  /** The innermost block has written to a register or a Local. */
  noteWrite(): void {
    this.dirty = this.open
  }

  /** Gives whether it was the outermost block. */
  leave(hasFailed: boolean): boolean {
    this.isTorn ||= hasFailed && this.dirty === this.open
    this.dirty = Math.min(this.dirty, --this.open)
    return this.open === 0
  }
}
