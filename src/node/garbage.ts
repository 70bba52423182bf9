import { setFlagsFromString } from "node:v8"
import { runInNewContext } from "node:vm"

let collector: (() => void) | undefined

/** Runs JavaScript's collector now. Left to itself it clears weak references so late that memory would not stay flat. */
export const collectGarbage = (): void => {
  if (collector === undefined) {
    setFlagsFromString("--expose-gc")
    collector = runInNewContext("gc") as () => void
  }
  collector()
}
