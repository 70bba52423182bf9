export { counterexampleLines } from "./counterexample.ts"
export { renderText, renderTrace } from "./report.ts"
export { plain, type TextOptions, table } from "./style.ts"
