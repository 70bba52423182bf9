export { Components } from "./components.ts"
export { type FairComponent, fairComponent } from "./fair-cycle.ts"
export { dependsOnTiming, fairCycle, lassoThrough } from "./lasso.ts"
export { repeatsForEver, stepBounds, worstBounds } from "./step-bounds.ts"
