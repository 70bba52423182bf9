const distance = (from: string, to: string): number => {
  let row = Array.from({ length: to.length + 1 }, (_, j) => j)
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < to.length; j++)
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(from[i] !== to[j])))
    row = next
  }
  return row[to.length]
}

/** A sentence that offers the nearest of `names`, or nothing if none is near. */
export const didYouMean = (typed: string, names: ReadonlyArray<string>): string => {
  const wanted = typed.slice(0, 100).toLowerCase()
  const [nearest] = names.toSorted((a, b) => distance(wanted, a) - distance(wanted, b))
  const near = nearest !== undefined && distance(wanted, nearest) <= Math.max(2, wanted.length / 3)
  const offered = near ? nearest : names.find((name) => wanted.length > 2 && name.includes(wanted))
  return offered === undefined ? "" : ` Did you mean ${offered}?`
}
