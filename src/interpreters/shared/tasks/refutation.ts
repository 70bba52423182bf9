import { isProgramError, type ProgramError } from "../../../base/index.ts"

const refutations = new WeakSet<object>()

/** Marks a fault that a wrong fold would explain too. If the fold was ours, the program is not to blame. */
export const refutation = (fault: ProgramError): ProgramError => {
  refutations.add(fault)
  return fault
}

export const isRefutation = (error: unknown): error is ProgramError => isProgramError(error) && refutations.has(error)
