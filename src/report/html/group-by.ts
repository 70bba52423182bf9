/** The groups in the order of their first items. */
export const groupBy = <K, A>(items: ReadonlyArray<A>, keyOf: (item: A) => K): Array<[K, Array<A>]> => {
  const groups = new Map<K, Array<A>>()
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? []
    groups.set(keyOf(item), group)
    group.push(item)
  }
  return [...groups]
}
