export {
  type ClaimOf,
  type HistoryClaim,
  holds,
  isOnHistories,
  isOnStates,
  nestedNote,
  observing,
  type StateClaim,
  selectClaims,
} from "./claims.ts"
export { allOrderings, conditionOf, drawOrdering, type Ordering, parseCondition, typical } from "./orderings.ts"
export { Outcomes } from "./outcomes.ts"
