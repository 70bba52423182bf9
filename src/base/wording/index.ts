export { number, plural } from "./numbers.ts"
export { didYouMean } from "./suggest.ts"
