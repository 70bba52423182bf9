export { nonEmptyName, wholeNumber } from "./arguments.ts"
export { deepStack } from "./deep-stack.ts"
export type { Failure } from "./errors.ts"
export { InternalError, isFailure, isProgramError, messageOf, ProgramError, UsageError } from "./errors.ts"
