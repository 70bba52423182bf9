export { nonEmptyName, wholeNumber } from "./arguments.ts"
export { type Failure, isFailure, isProgramError, messageOf, ProgramError, UsageError } from "./errors.ts"
