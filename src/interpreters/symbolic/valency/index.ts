export { mapStates, type StateMap } from "./state-map.ts"
