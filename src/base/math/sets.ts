export const range = (count: number): Array<number> => [...Array(count).keys()]

export const bitsOf = (members: ReadonlyArray<number>): number => members.reduce((bits, i) => bits | (1 << i), 0)

export const membersOf = (bits: number): Array<number> => {
  const members: Array<number> = []
  for (let i = 0; i < 32 && bits >>> i !== 0; i++) if ((bits >>> i) & 1) members.push(i)
  return members
}

function* subsets(items: ReadonlyArray<number>, size: number): Generator<Array<number>> {
  if (size === 0) return yield []
  for (const [i, item] of items.entries())
    for (const rest of subsets(items.slice(i + 1), size - 1)) yield [item, ...rest]
}

/** The subsets of at most `size` items, smallest first. */
export function* subsetsUpTo(items: ReadonlyArray<number>, size: number): Generator<Array<number>> {
  for (let count = 0; count <= size; count++) yield* subsets(items, count)
}
