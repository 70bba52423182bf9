export { Automaton } from "./automaton.ts"
export { type Arrival, contentOf, type Edge, type Label, type Observation, routeTo, type Shape } from "./shape.ts"
export { Unfolding } from "./unfolding.ts"
export { Walker } from "./walker.ts"
