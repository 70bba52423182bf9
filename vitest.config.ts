import { defineConfig } from "vitest/config"

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      { test: { name: "quick", include: ["test/**/*.test.ts"], exclude: ["**/*.long.test.ts"], testTimeout: 90_000 } },
      { test: { name: "long", include: ["test/**/*.long.test.ts"], testTimeout: 900_000, fileParallelism: false } },
    ],
  },
})
