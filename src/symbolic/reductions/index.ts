export { PartialOrder } from "./partial-order.ts"
export { symmetricGroups } from "./symmetry.ts"
