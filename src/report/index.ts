export { renderDot, renderGraphPage, renderGraphText } from "./graph/index.ts"
export { renderHtml } from "./html/index.ts"
export { counterexampleLines, plain, renderText, renderTrace, type TextOptions, table } from "./text/index.ts"
