import type { Call, Task } from "../shared/index.ts"

/** The history of an execution. Times are step numbers, so a call that takes one step starts and ends at the same time. */
export class CallLog {
  readonly calls: Array<Call> = []
  private readonly unfinished = new Map<Task, number>()

  open(task: Task, start: number): void {
    const { process, index } = task.program
    this.unfinished.set(task, this.calls.length)
    this.calls.push({ process, task: index, name: task.call?.name ?? "", input: task.call?.input, start })
  }

  close(task: Task, end: number): void {
    const at = this.unfinished.get(task) as number
    const { process, name, input, start } = this.calls[at]
    this.calls[at] = { process, task: task.program.index, name, input, start, end, output: task.returned?.output }
    this.unfinished.delete(task)
  }
}
