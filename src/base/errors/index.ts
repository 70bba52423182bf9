export { nonEmptyName, wholeNumber } from "./arguments.ts"
export {
  type Failure,
  InternalError,
  isFailure,
  isProgramError,
  messageOf,
  ProgramError,
  UsageError,
} from "./errors.ts"
