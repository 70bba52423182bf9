/**
 * Runs one of several replays of the same answers. In the second and third, `Math.random` is pinned to its extremes,
 * so that a program which consults it gives itself away however long the odds it uses.
 */
export const withPinnedRandom = <A>(replay: number, run: () => A): A => {
  if (replay !== 1 && replay !== 2) return run()
  const { random } = Math
  let rolls = 0
  // The rolls still differ from one another, since rejection sampling would otherwise never end.
  Math.random = () => (rolls++ >= 64 ? random() : Math.abs(replay - 1 - (rolls + random()) * 2 ** -40))
  try {
    return run()
  } finally {
    Math.random = random
  }
}
