/** An error that is made here, with enough frames to reach the user's. */
export const deepStack = (): Error => {
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = 100
  const error = new Error()
  Error.stackTraceLimit = stackTraceLimit
  return error
}
