import type { Work } from "./work.ts"

/** Runs several pieces of work, each until it ends or gives way, so that one without end cannot hold up the others. */
export class Turns {
  private readonly waiting: Array<Work<void>> = []
  private isGivingWay = false

  add(work: Work<void>): void {
    this.waiting.push(work)
  }

  /** The work that is running goes to the back of the line when it next yields. */
  readonly giveWay = (): void => {
    this.isGivingWay = true
  };

  *run(): Work<void> {
    const { waiting } = this
    while (waiting.length > 0) {
      this.isGivingWay = false
      if (waiting[0].next().done) waiting.shift()
      else if (this.isGivingWay) waiting.push(waiting.shift() as Work<void>)
      yield
    }
  }
}
