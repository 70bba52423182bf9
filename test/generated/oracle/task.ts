import { type Block, evaluate, passes, type Statement, type Variables } from "../program.ts"

/** A stamp is `#` and a number. */
export type Stamp = `#${number}`

interface Frame {
  readonly block: number
  at: number
  readonly turn: number
  /** The variables to go back to, if the statement that owns this block restores any. */
  readonly entry: Variables<Stamp> | null
}

export interface Invocation {
  readonly name: string
  readonly key: number
  readonly input: number
}

/** A thread of control, stopped just before a step. It has ended once it has no frames. */
export interface Task {
  readonly frames: ReadonlyArray<Frame>
  readonly variables: Variables<Stamp>
  readonly local: number
  /** How many operations it is inside. */
  readonly depth: number
  /** The call that its next step will make. */
  readonly calling: Invocation | null
  /** Whether it has sent the requests of the `quorum` it stands at. */
  readonly sent: boolean
  /** Whether an assertion has stopped it for good. */
  readonly failed: boolean
}

export interface Spawn {
  readonly block: Block
  readonly variables: Variables<Stamp>
  readonly object: number | null
}

/** A task after the free statements that follow a step, with what they did. */
export interface Settled {
  readonly task: Task
  readonly spawns: ReadonlyArray<Spawn>
  readonly returned?: { readonly name: string; readonly output: number | null }
  /** Whether they ran an assertion. */
  readonly asserted: boolean
}

export const rank = (stamp: Stamp | null): number => (stamp === null ? -1 : Number(stamp.slice(1)))

/** Runs the statements that take no step. Blocks are numbered so that a task is small, plain data. */
export class Control {
  private readonly blocks: Array<Block> = []

  start(block: Block, variables: Variables<Stamp>, self: number): Settled {
    const frames = [this.frame(block)]
    return this.settle({ frames, variables, local: 0, depth: 0, calling: null, sent: false, failed: false }, self)
  }

  /** Unlike a process, a task that a process starts takes one `local` step if it would otherwise take none. */
  spawn({ block, variables }: Spawn, self: number): Settled {
    const started = this.start(block, variables, self)
    if (started.task.frames.length > 0) return started
    return { ...started, task: { ...started.task, frames: [{ ...this.frame(block), at: block.length }] } }
  }

  /** The statement whose step comes next, or `undefined` if that is a `local` step or leaves a section. */
  next(task: Task): Statement | undefined {
    const statement = this.at(task.frames[task.frames.length - 1])
    return statement?.do === "background" || (statement?.do === "quorum" && !task.sent) ? undefined : statement
  }

  /** The statements whose blocks the task is in, outermost first. */
  around(task: Task): Block {
    return task.frames.slice(0, -1).flatMap((frame) => this.at(frame) ?? [])
  }

  isLeaving(task: Task): boolean {
    return this.at(task.frames[task.frames.length - 1]) === undefined && this.around(task).at(-1)?.do === "section"
  }

  /** Goes on into the block of the statement that the task stands at. */
  open(task: Task, self: number, block: Block): Settled {
    return this.settle({ ...task, frames: [...task.frames, this.frame(block)], calling: null }, self)
  }

  /** Goes on after the block that the task has come to the end of. */
  close(task: Task, self: number): Settled {
    return this.resume({ ...task, frames: task.frames.slice(0, -1) }, self, task.variables)
  }

  /** Goes on after a step. With `variables` the step finished its statement; without, the task stays at it. */
  resume(task: Task, self: number, variables?: Variables<Stamp>): Settled {
    if (variables === undefined) return this.settle({ ...task, calling: null }, self)
    const frames = task.frames.map((frame, i) =>
      i === task.frames.length - 1 ? { ...frame, at: frame.at + 1 } : frame,
    )
    return this.settle({ ...task, frames, variables, calling: null, sent: false }, self)
  }

  private at(frame: Frame): Statement | undefined {
    return this.blocks[frame.block][frame.at]
  }

  private frame(block: Block, entry: Variables<Stamp> | null = null, turn = 0): Frame {
    if (!this.blocks.includes(block)) this.blocks.push(block)
    return { block: this.blocks.indexOf(block), at: 0, turn, entry }
  }

  private settle(task: Task, self: number): Settled {
    const frames = task.frames.map((frame) => ({ ...frame }))
    let { variables, local, depth, calling, sent, failed } = task
    let asserted = false
    let returned: Settled["returned"]
    const spawns: Array<Spawn> = []

    /** Leaves the top block, or goes round it again. Gives false if a step has to come first. */
    const leave = (top: Frame): boolean => {
      const parent = frames.at(-2)
      const owner = parent && this.at(parent)
      if (owner?.do === "section") return false
      if (owner?.do === "operation" && depth === 1 && calling !== null) return false
      frames.pop()
      if (owner?.do === "twice" && top.turn === 0) frames.push(this.frame(owner.body, null, 1))
      else if (owner?.do === "forever" || (owner?.do === "until" && !passes(owner.test, variables, self))) {
        variables = top.entry ?? variables
        frames.push(this.frame(owner.body, top.entry))
      } else if (parent !== undefined) parent.at++
      if (owner?.do === "operation") {
        const output = owner.name === "write" ? null : variables.a
        variables = top.entry ?? variables
        if (output !== null) variables = { ...variables, a: output }
        if (--depth === 0) returned = { name: owner.name, output }
      }
      return true
    }

    /** Runs a statement, or enters it. Gives false if a step has to come first. */
    const enter = (top: Frame, statement: Statement): boolean => {
      switch (statement.do) {
        case "if":
          frames.push(this.frame(passes(statement.test, variables, self) ? statement.body : statement.otherwise))
          return true
        case "twice":
          frames.push(this.frame(statement.body))
          return true
        case "until":
          frames.push(this.frame(statement.body, statement.carry ? null : variables))
          return true
        case "forever":
          frames.push(this.frame(statement.body, variables))
          return true
        case "operation":
          if (depth++ === 0) {
            calling = { name: statement.name, key: statement.key, input: evaluate(statement.input, variables, self) }
          }
          frames.push(this.frame(statement.body, variables))
          return true
        case "quorum":
          if (calling !== null || sent) return false
          spawns.push(...statement.requests.map((block, object) => ({ block, variables, object })))
          sent = true
          return false
        case "background":
          if (calling !== null) return false
          spawns.push({ block: statement.body, variables, object: null })
          break
        case "assert":
          asserted = true
          failed = !passes(statement.test, variables, self)
          if (failed) return false
          break
        case "assign":
          variables = { ...variables, [statement.into]: evaluate(statement.value, variables, self) }
          break
        case "compareStamps":
          variables = { ...variables, [statement.into]: 1 + Math.sign(rank(variables.mine) - rank(variables.theirs)) }
          break
        case "getLocal":
          variables = { ...variables, [statement.into]: local }
          break
        case "setLocal":
          local = evaluate(statement.value, variables, self)
          break
        default:
          return false
      }
      top.at++
      return true
    }

    for (let top = frames.at(-1); top !== undefined; top = frames.at(-1)) {
      const statement = this.at(top)
      if (!(statement === undefined ? leave(top) : enter(top, statement))) break
    }
    return { task: { frames, variables, local, depth, calling, sent, failed }, spawns, returned, asserted }
  }
}
