// Bundles src into a clean dist. Node takes over a millisecond for each module it loads, which a check would feel.
import { execSync } from "node:child_process"
import { chmodSync, rmSync } from "node:fs"
import { buildSync } from "esbuild"

rmSync("dist", { recursive: true, force: true })
execSync("tsc", { stdio: "inherit" })
buildSync({
  entryPoints: {
    index: "src/index.ts",
    browser: "src/browser.ts",
    algorithms: "src/algorithms/index.ts",
    vitest: "src/vitest.ts",
    cli: "src/cli/main.ts",
    "process-worker": "src/threads/worker.ts",
    "watchdog-worker": "src/cli/watchdog-worker.ts",
    "store-worker": "src/symbolic/search/store-worker.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20",
  charset: "utf8",
  sourcemap: true,
  sourcesContent: false,
})
chmodSync("dist/cli.js", 0o755)
