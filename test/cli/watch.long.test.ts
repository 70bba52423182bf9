import { spawn } from "node:child_process"
import { once } from "node:events"
import { renameSync } from "node:fs"
import { expect, it, vi } from "vitest"
import { CLI, project } from "../support/cli.ts"

const user = project()

it("checks again at each save of any import, through errors", async () => {
  user.write("parts/value.ts", "export const value = (")
  user.write(
    "main.ts",
    `import { Effect } from "effect"
    import { Property, Scenario } from "waitfree"
    import { value } from "./parts/value.ts"
    export default Scenario.make({
      name: "watched",
      processes: [Effect.succeed(value)],
      properties: [Property.atEnd("one", ({ results }) => results[0] === 1)],
    })`,
  )
  const child = spawn(process.execPath, [CLI, "check", "main.ts", "--watch"], { cwd: user.cwd })
  let output = ""
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (output += text))
  const shows = async (text) => {
    await vi.waitFor(
      () => expect([output.includes(text), output.includes("watching")], output).toEqual([true, true]),
      60_000,
    )
    output = ""
  }
  try {
    await shows("does not load")
    user.write("parts/value.ts", "export const value = 1")
    await shows("watched: verified")
    user.write("parts/value.ts", 'export { value } from "./new.js"')
    await shows("does not load")
    user.write("parts/new.js", "export const value = 2")
    await shows("watched: violated")
    renameSync(user.path(user.write("draft", "export const value = 1")), user.path("parts/new.js"))
    await shows("watched: verified")
  } finally {
    child.kill("SIGINT")
  }
  expect((await once(child, "close"))[0]).toBe(130)
})

it("refuses to watch a name from the catalogue", async () => {
  expect(await user.waitfree("check", "splitter", "--watch")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("needs a scenario file"),
  })
})
