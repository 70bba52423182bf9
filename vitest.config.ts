import { defineConfig } from "vitest/config"
import { BaseSequencer } from "vitest/node"
import { rewrite } from "./src/source/rewriter/index.ts"

/** The algorithms are rewritten as the build does it. So are the tests of native loops, and no others. */
const rewriting = {
  name: "rewriting",
  enforce: "pre",
  transform: (source, id) => {
    const rewritten = /\/src\/algorithms\/|\.rewritten(\.long)?(\.test)?\.ts$/.test(id)
      ? rewrite(source, id)
      : undefined
    return rewritten && { code: rewritten.code, map: rewritten.map(id) }
  },
}

const LONG = "test/**/*.long.test.ts"
const QUICK = { include: ["test/**/*.test.ts"], testTimeout: 90_000 }
/** These replace a module, so each needs its own copy of the others. */
const MOCKING = ["test/source/loading/plugin.test.ts", "test/interpreters/own-faults.test.ts"]

/** Packing builds the package again, so nothing else may run meanwhile. */
const PACKAGE = "test/package.long.test.ts"

/** Vitest starts with the largest files, but these small ones take longest, and would leave a core idle at the end. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => /\/(threads|generated|verdicts)(\.long)?\.test\.ts$/.test(moduleId)
    return (await super.sort(files)).sort((a, b) => Number(isLong(b)) - Number(isLong(a)))
  }
}

export default defineConfig({
  test: {
    sequence: { sequencer: LongestFirst },
    maxWorkers: 2,
    projects: [
      // Loading Effect and the product again for each file would take a third of the time.
      { plugins: [rewriting], test: { ...QUICK, name: "quick", exclude: [LONG, ...MOCKING], isolate: false } },
      { plugins: [rewriting], test: { ...QUICK, name: "quick-mocking", include: MOCKING } },
      {
        plugins: [rewriting],
        test: { name: "long", include: [LONG], exclude: [PACKAGE], testTimeout: 900_000 },
      },
      { test: { name: "package", include: [PACKAGE], testTimeout: 900_000 } },
    ],
  },
})
