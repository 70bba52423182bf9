import { expect, it } from "vitest"
import { parseFrame } from "../../src/node/frames.ts"

it.each([
  ["at /home/me/a.ts:3:9", "/home/me/a.ts"],
  ["at f (/home/me/My Files (old)/a.ts:3:9)", "/home/me/My Files (old)/a.ts"],
  ["at /home/me/copy (/2)/a.ts:3:9", "/home/me/copy (/2)/a.ts"],
  ["at async Object.f [as g] (file:///home/me/a%20b.ts?v=1:3:9)", "/home/me/a b.ts"],
  ["at f (C:\\Users\\me\\a.ts:3:9)", "C:\\Users\\me\\a.ts"],
  ["at f (C:/Program Files (x86)/a.ts:3:9)", "C:/Program Files (x86)/a.ts"],
  ["at C:/Users/me/a.ts:3:9", "C:/Users/me/a.ts"],
  ["at f (file:///C:/Users/me/a.ts:3:9)", "C:\\Users\\me\\a.ts"],
  ["at f (\\\\server\\share\\a.ts:3:9)", "\\\\server\\share\\a.ts"],
  ["at f (//server/share/a.ts:3:9)", "//server/share/a.ts"],
  ["at f (file://server/share/a.ts:3:9)", "\\\\server\\share\\a.ts"],
])("reads %s", (text, file) => {
  expect(parseFrame(`    ${text}`)).toEqual({ file, line: 3, column: 9 })
})

it.each(["at Array.map (<anonymous>)", "at f (node:internal/timers:3:9)", "Error: at /a.ts:3:9"])(
  "skips %s",
  (text) => {
    expect(parseFrame(text)).toBeUndefined()
  },
)
