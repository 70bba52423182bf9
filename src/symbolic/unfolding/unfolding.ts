import type { Instance } from "../../dsl/index.ts"
import { Declarations, mainProgram, type World } from "../../tasks/index.ts"
import { Automaton } from "./automaton.ts"

/** The automata of one scenario. All the searches of a check share them. */
export class Unfolding {
  readonly instance: Instance
  readonly world: World
  readonly automata = new Map<number, Automaton>()

  constructor(instance: Instance) {
    this.instance = instance
    this.world = { processCount: instance.processes.length, declarations: new Declarations() }
  }

  automaton(process: number): Automaton {
    let automaton = this.automata.get(process)
    if (automaton === undefined) {
      automaton = new Automaton(this.world, mainProgram(process, this.instance.processes[process]))
      this.automata.set(process, automaton)
    }
    return automaton
  }
}
