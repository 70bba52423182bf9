import { Effect, Schema } from "effect"
import stringWidth from "string-width"
import { expect, it } from "vitest"
import { catalogue } from "../../src/algorithms/index.ts"
import { operation, Property, Register, write } from "../../src/index.ts"
import { renderText } from "../../src/report/text/report.ts"
import { run, scenarioOf } from "../support/run.ts"
import { reads, violating, writes } from "./html-reports.ts"

const textOf = async (name, property) =>
  renderText(await run(catalogue[name](2), undefined, { properties: [property] }))

it("says who is in a section together", async () => {
  expect(await textOf("bakery:no-choosing", "mutual-exclusion")).toContain("processes 0, 1 are in critical together")
})

it("gives each step a row, and each process a column with its operations in brackets", async () => {
  const lines = (await textOf("splitter:late-claim", "at-most-one-stop")).split("\n")
  const heading = lines.find((line) => line.includes("process 0"))
  const rows = lines.filter((line) => /^ +\d+ {2}p\d/.test(line))
  expect(rows).toHaveLength(8)
  for (const process of [0, 1]) {
    const column = heading.indexOf(`process ${process}`) - 2
    expect(
      rows
        .filter((row) => row.includes(` p${process} `))
        .map((row) => row[column])
        .join(""),
    ).toBe("┌││└")
  }
})

it("marks the cycle, the crash and who starves", async () => {
  expect(await textOf("cas-consensus:emulated", "terminates")).toMatch(
    /crashes[\s\S]*↻ from here on[\s\S]*↻ back to step \d+\n {2}never finishes: process 1/,
  )
})

it("marks the call that cannot be explained, in the steps and in the history", async () => {
  const marked = (await textOf("snapshot:eager", "linearizable")).split("\n").filter((line) => line.includes("◀"))
  expect(marked).toEqual([
    expect.stringContaining("scan() ⇒ [0, 0]"),
    expect.stringMatching(/^[ │]+◀ this cannot be explained$/),
  ])
})

it.each([80, 100, 120, undefined])("fits four processes and wide characters into %s columns", async (width) => {
  const register = Register.make("共有された変数😀".repeat(6), Schema.String, "")
  const processes = [0, 1, 2, 3].map((i) => operation("書く", i, Effect.as(write(register, "値".repeat(50 * i)), i)))
  const report = await run(scenarioOf(processes, [Property.atEnd("終わり", () => false)]))
  const text = renderText(report, { width })
  expect(Math.max(...text.split("\n").map((line) => stringWidth(line)))).toBeLessThanOrEqual(width ?? 120)
  expect(text.match(/値/g)).toHaveLength(300)
  expect(text.indexOf("history:")).toBeLessThan(text.search(/^ +1 {2}p\d/m))
})

it("points out a compare-and-swap only if the register changed and changed back since it was read", () => {
  const swaps = { process: 0, kind: "compareAndSet", register: "x", argument: [0, 5], value: true, stored: 5 }
  const notes = (...between) => renderText(violating({ steps: [reads(0, "x", 0), ...between, swaps] })).match(/ABA.*/g)
  expect(notes(writes(1, "x", 1), writes(1, "x", 0))).toEqual([
    "ABA: x was 0 at step 1, changed at step 2, and changed back at step 3",
  ])
  expect(notes(writes(1, "x", 0))).toBeNull()
  expect(notes(writes(1, "y", 1), writes(1, "y", 0))).toBeNull()
  expect(notes(writes(1, "x", 1), writes(1, "x", 0), reads(0, "x", 0))).toBeNull()
})

it("keeps users' text from steering the terminal or breaking a row", async () => {
  const nasty = "a\x1b[2J\nb"
  const register = Register.make(nasty, Schema.String, "")
  const process = Effect.as(operation(nasty, nasty, write(register, nasty)), nasty)
  const text = renderText(
    await run(scenarioOf([process], [Property.atEnd(nasty, ({ value }) => value(register) === "")], { name: nasty })),
  )
  expect(text).not.toContain("\x1b")
  expect(text).not.toMatch(/^b/m)
  expect(text).toContain("a\\u001b[2J\\u000ab")
})

it("says so when nothing is claimed", async () => {
  const scenario = scenarioOf([write(Register.make("x", Schema.Int, 0), 1)])
  expect(renderText(await run(scenario))).toContain("it has no property")
})
