export { html, Markup } from "./markup.ts"
export { pageOf, renderHtml } from "./page.ts"
