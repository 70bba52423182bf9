export { Edits } from "./edits.ts"
export { nodesOf, parse } from "./parse.ts"
export { rewrite, tryRewriting } from "./rewrite.ts"
export { dottedName } from "./syntax.ts"
