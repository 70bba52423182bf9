export { Automaton } from "./automaton.ts"
export { type Arrival, contentOf, type Edge, routeTo, type Shape, type Stance } from "./shape.ts"
export { Unfolding } from "./unfolding.ts"
export { Walker } from "./walker.ts"
