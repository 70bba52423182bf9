import type { Work } from "../../check/index.ts"
import type { Instance } from "../../dsl/index.ts"
import { Declarations, mainProgram, type World } from "../../tasks/index.ts"
import { Automaton } from "./automaton.ts"
import type { Shape } from "./shape.ts"
import type { Route } from "./spin.ts"

/** The automata of one scenario. All the searches of a check share them. */
export class Unfolding {
  readonly instance: Instance
  readonly world: World
  readonly automata = new Map<number, Automaton>()
  /** Shapes that wait for a probe. Whoever first meets one in a state takes it out, and calls `probe`. */
  readonly suspects = new Set<Shape>()

  constructor(instance: Instance) {
    this.instance = instance
    this.world = { processCount: instance.processes.length, declarations: new Declarations() }
  }

  automaton(process: number): Automaton {
    let automaton = this.automata.get(process)
    if (automaton === undefined) {
      automaton = new Automaton(this.world, mainProgram(process, this.instance.processes[process]), this.suspects)
      this.automata.set(process, automaton)
    }
    return automaton
  }

  probe(shape: Shape, route: Route): Work<void> {
    return this.automaton(shape.task.process).spinWatch.probe(this.instance, shape, route)
  }
}
