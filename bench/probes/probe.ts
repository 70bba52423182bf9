/** The size that the probe was started with. */
export const size = Number(process.argv[2])

export const printSeconds = (seconds: number): void => void process.stdout.write(`${seconds}\n`)

/** Prints how long `work` takes, and gives its result. */
export const timed = async <A>(work: () => A | Promise<A>): Promise<A> => {
  const start = performance.now()
  const result = await work()
  printSeconds((performance.now() - start) / 1000)
  return result
}
