export { Graph } from "./graph.ts"
export { Inspector, spinAdvice } from "./inspector.ts"
export { type AmpleSets, Search } from "./search.ts"
export { resultsOf, StateTest } from "./state-test.ts"
