#!/usr/bin/env node
// This file imports nothing at first, so that a failure to load the rest still ends with the right code.

const FAULT = 2

// A reader that has gone, as with `| head`, changes no exit code.
process.stderr.on("error", () => {})
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.exit(FAULT)
})

try {
  // From Node 22 on, this saves compiling Effect again at each start.
  const { default: modules } = await import("node:module")
  ;(modules as { enableCompileCache?: () => void }).enableCompileCache?.()
  const { runCommand } = await import("./run.ts")
  await runCommand()
} catch (error) {
  const lacksEffect = /^Cannot find package 'effect'/.test((error as Error).message)
  console.error("waitfree:", lacksEffect ? "it needs Effect beside it: run npm install effect@4" : error)
  process.exitCode = FAULT
}
