import { parentPort, workerData } from "node:worker_threads"
import type { Scenario } from "../dsl/index.ts"
import { isFailure, isProgramError, messageOf } from "../errors/index.ts"
import { declarationsFor } from "../tasks/index.ts"
import { Board } from "./board.ts"
import { locate } from "./locate.ts"
import { SharedMemory } from "./memory/index.ts"
import type { Greeting, WorkerData } from "./pool.ts"
import { ProcessRun, type Seat } from "./process-run.ts"
import { Recorder } from "./recorder.ts"
import { planOf } from "./setup.ts"

const { setup, process } = (workerData as WorkerData).waitfree
const board = new Board(setup.board, setup.lengths.length)
const seat: Seat = {
  setup,
  process,
  board,
  memory: new SharedMemory(setup.memory, process),
  recorder: new Recorder(setup, process, board),
}

const greet = (greeting: Greeting): void => parentPort?.postMessage(greeting)

/** Plays every round from the next one on. The worker ends only by being terminated. */
const serve = (scenario: Scenario): never => {
  const declarations = declarationsFor(scenario)
  let { round } = board
  greet({ ready: true })
  for (; ; board.leave(process)) {
    board.awaitRound(round)
    round = board.round
    try {
      const plan = planOf(setup, scenario, board.run)
      seat.memory.forget()
      new ProcessRun(seat, plan, scenario.instantiate(plan.ordering).processes[process], declarations()).run()
    } catch (error) {
      seat.recorder.failed(isProgramError(error) ? error : { message: `process ${process}: ${messageOf(error)}` })
      board.stop()
    }
  }
}

locate(setup.scenario).then(serve, (error) => {
  if (!isFailure(error)) throw error
  greet({ ready: false, tag: error._tag, message: error.message })
})
