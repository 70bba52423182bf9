/** One value for all copies of waitfree in a realm. A scenario may load a second, by CommonJS or from its own install. */
export const globally = <A>(name: string, make: () => A): A => {
  const realm = globalThis as Record<symbol, A | undefined>
  const value = realm[Symbol.for(name)] ?? make()
  realm[Symbol.for(name)] = value
  return value
}
