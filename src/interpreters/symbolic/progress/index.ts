export { Components, everyEdge } from "./components.ts"
export { Liveness } from "./liveness.ts"
export { repeatsForEver, stepBounds, worstBounds } from "./step-bounds.ts"
