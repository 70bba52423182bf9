export { Components } from "./components.ts"
export type { Cycle } from "./lasso.ts"
export { repeatsForEver, stepBounds, worstBounds } from "./step-bounds.ts"
export { Liveness } from "./temporal.ts"
