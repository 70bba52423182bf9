export { renderHtml } from "./html/index.ts"
export { plain, renderText, renderTrace, type TextOptions, table } from "./text/index.ts"
