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
      {
        plugins: [rewriting],
        test: { name: "quick", include: ["test/**/*.test.ts"], exclude: ["**/*.long.test.ts"], testTimeout: 90_000 },
      },
      {
        plugins: [rewriting],
        test: { name: "long", include: ["test/**/*.long.test.ts"], exclude: [PACKAGE], testTimeout: 900_000 },
      },
      { test: { name: "package", include: [PACKAGE], testTimeout: 900_000 } },
    ],
  },
})
