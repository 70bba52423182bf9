import { pollReplies, type Quorum, type Reply, SPENT } from "./request.ts"
import { type Program, Task, type World } from "./task.ts"

/** The tasks of one process, with the replies to the requests it has sent. */
export class TaskGroup {
  readonly main: Task
  /** The tasks that have not finished, oldest first. */
  tasks: ReadonlyArray<Task>
  /** Holds the tickets that are not yet spent. */
  private readonly replies = new Map<number, Reply>()

  constructor(world: World, program: Program) {
    this.main = new Task(world, program)
    this.tasks = [this.main]
  }

  /** Call it each time a task stops. It starts what the task has spawned, and retires the task if it is done. */
  settle(task: Task): void {
    const { spawned, program } = task
    task.spawned = undefined
    if (task.status === "done") {
      this.tasks = this.tasks.filter((other) => other !== task)
      if (this.replies.has(program.index)) this.replies.set(program.index, [task.result])
    }
    for (const child of spawned ?? []) {
      if (child.object !== undefined) this.replies.set(child.index, undefined)
      this.tasks = [...this.tasks, new Task(task.world, child).start()]
    }
  }

  /** Whether a task has a step to take, and no earlier request to the same object is in its way. */
  isReady({ status, program: { after } }: Task): boolean {
    return status === "asking" && (after === undefined || !this.tasks.some((task) => task.program.index === after))
  }

  poll({ count, tasks }: Quorum): ReadonlyArray<unknown> | undefined {
    const answers = pollReplies(
      count,
      tasks.map((task) => (this.replies.has(task) ? this.replies.get(task) : SPENT)),
    )
    if (answers !== undefined) for (const task of tasks) this.replies.delete(task)
    return answers
  }
}
