export { PartialOrder } from "./partial-order.ts"
export { subsumption } from "./subsumption.ts"
export { symmetricGroups } from "./symmetry.ts"
