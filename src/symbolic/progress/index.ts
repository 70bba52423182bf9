export { Components } from "./components.ts"
export { lassoThrough, type Tail } from "./lasso.ts"
export { repeatsForEver, stepBounds, worstBounds } from "./step-bounds.ts"
export { Liveness } from "./temporal.ts"
