import { mkdtempSync, rmSync, writeFileSync } from "node:fs"
import { tmpdir } from "node:os"
import { join } from "node:path"
import { pathToFileURL } from "node:url"
import type { Browser, Locator, Page } from "playwright-core"
import { afterAll, afterEach, beforeAll, expect, it } from "vitest"
import type { Report } from "../../src/base/formats/report.ts"
import { renderHtml } from "../../src/report/html/page.ts"
import { launchChromium } from "../support/chromium.ts"
import { checked, filledWith, HOSTILE, long, looping, onThreads, reads, violating, writes } from "./html-reports.ts"

let browser: Browser
let folder: string
let page: Page
/** Dialogs, requests, errors and console messages. Every test ends by finding none. */
const incidents: Array<string> = []

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "waitfree-html-"))
  browser = await launchChromium()
})

afterEach(async () => {
  await page.close()
  expect(incidents.splice(0)).toEqual([])
})

afterAll(async () => {
  await browser?.close()
  rmSync(folder, { recursive: true })
})

const open = async (report: Report, colorScheme: "light" | "dark" = "light"): Promise<void> => {
  const file = join(folder, "report.html")
  const url = pathToFileURL(file).href
  writeFileSync(file, renderHtml(report))
  page = await browser.newPage({ viewport: { width: 1200, height: 900 }, colorScheme })
  page.setDefaultTimeout(20_000)
  page.on("console", (message) => incidents.push(message.text()))
  page.on("pageerror", (error) => incidents.push(error.message))
  page.on("request", (request) => request.url() !== url && incidents.push(request.url()))
  page.on("dialog", (dialog) => {
    incidents.push(`dialog ${dialog.message()}`)
    return dialog.dismiss()
  })
  await page.goto(url)
}

const shown = (selector: string): Locator => page.locator(`${selector}:visible`)
const text = (selector: string): Promise<string> => shown(selector).innerText()

const press = async (...keys: ReadonlyArray<string>): Promise<void> => {
  for (const key of keys) await page.keyboard.press(key)
}

const memory = async (): Promise<Map<string, string>> => {
  const names = await shown(".memory td:first-child").allInnerTexts()
  const values = await shown(".held").allInnerTexts()
  return new Map(names.map((name, index) => [name, values[index]]))
}

/** Whether the element is what the pointer would hit at its middle, so neither scrolled away nor covered. */
const inSight = (selector: string): Promise<boolean> =>
  shown(selector).evaluate((element) => {
    const { x, y, width, height } = element.getBoundingClientRect()
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2))
  })

const short = violating({ initial: { x: 0 }, steps: [writes(0, "x", 1), reads(1, "x", 1), writes(1, "x", 2)] })

it("steps by keyboard, and stops at both ends", async () => {
  await open(short)
  await press("ArrowRight")
  expect([await text("output"), await text(".held")]).toEqual(["step 3 of 3", "2"])
  await press("ArrowLeft")
  expect([await text(".sentence"), await text(".held")]).toEqual(["read x → 1", "1"])
  expect(await text(".line.lit")).toContain("read(cell)")
  await press("Home", "ArrowLeft")
  expect([await text("output"), await text(".held")]).toEqual(["step 0 of 3", "0"])
  expect(await shown(".line.lit").count()).toBe(0)
  await press("ArrowRight")
  expect(await text(".line.lit")).toContain("write(cell, next)")
  expect(await text(".before")).toBe("was 0")
  await press("End")
  expect(await text(".held")).toBe("2")
})

it("steps by mouse: markers, buttons, links and the slider", async () => {
  await open(short)
  await page.click('.step[data-go="2"]')
  expect(await text(".flow")).toBe("Sees what process 0 wrote at step 1.")
  expect(await text(".line.lit")).toContain("read(cell)")
  expect(await shown(".arrow.lit").count()).toBe(1)
  await shown(".flow .link").click()
  expect(await text(".sentence")).toBe("write x := 1")
  await page.getByText("Back").click()
  expect(await text(".held")).toBe("0")
  await page.click('.tick[data-go="3"] span')
  expect(await text(".held")).toBe("2")
  expect(await shown(".arrow.lit").count()).toBe(0)
  await page.getByRole("slider").click({ position: { x: 2, y: 8 } })
  await press("ArrowRight")
  expect(await text("output")).toBe("step 1 of 3")
})

it("draws the cycle round its steps, and goes round it in both directions", async () => {
  await open(looping)
  const edges = (selector: string) => shown(selector).evaluate((element) => element.getBoundingClientRect().toJSON())
  const loop: DOMRect = await edges(".loop")
  expect(loop.left).toBeGreaterThan((await edges('.step[data-go="1"]')).right)
  expect(loop.left).toBeLessThan((await edges('.step[data-go="2"]')).left)
  expect(loop.right).toBeGreaterThan((await edges('.step[data-go="5"]')).right)
  expect(await text(".heading:has(.flag)")).toBe("process 1\nstarved")

  expect(await text(".flow")).toContain("wrote at step 1.")
  await press("End", "ArrowRight")
  expect(await text("output")).toBe("step 2 of 5, lap 2")
  expect(await text(".flow")).toContain("wrote at step 5 a lap ago")
  expect(await shown(".arrow.round").count()).toBe(1)
  await press("Shift+ArrowRight")
  expect([await text("output"), await text(".held")]).toEqual(["step 4 of 5, lap 4", "2"])
  await press("Shift+ArrowLeft", "ArrowLeft")
  expect(await text("output")).toBe("step 5 of 5, lap 1")
})

it("opens on the call that cannot be explained", async () => {
  await open(await checked("snapshot:eager"))
  expect(await text(".bar.unexplained")).toMatch(/^scan\(\) → \[.*cannot be explained$/)
  expect(await inSight(".bar.unexplained span")).toBe(true)
  expect(await text(".sentence")).toContain("scan returns")
  expect(await text(".file")).toMatch(/^src\/algorithms\//)
})

it("switches between violated properties, each keeping its place", async () => {
  await open(await checked("majority-register:too-many-faults"))
  expect(await text("h2")).toMatch(/^linearizable/)
  await press("Home")
  await page.getByRole("button", { name: "terminates" }).click()
  await press("End")
  expect(await text("h2")).toMatch(/^terminates/)
  expect(await shown(".step .silence").count()).toBe(2)
  expect(await shown(".memory .flag").allInnerTexts()).toEqual(["silent", "silent"])
  expect(await shown(".heading.task").count()).toBeGreaterThan(0)
  await page.getByRole("button", { name: "linearizable" }).click()
  expect(await text("output")).toMatch(/^step 0 /)
})

it("marks a crash in the lane of its process", async () => {
  await open(await checked("cas-consensus:emulated"))
  expect(await shown(".lane:has(.crash):has(.dead) .bar.pending").innerText()).toBe("propose(0)")
  expect(await shown(".dead").count()).toBe(1)
})

it("draws the calls of a round on threads, with nothing to step through", async () => {
  await open(onThreads)
  await press("ArrowRight")
  const labels = ["push(1) → ⊥", "pop() → empty ✗ cannot be explained", "push(2) → ⊥", "pop()"]
  expect(await shown(".bar").allInnerTexts()).toEqual(labels)
  expect(await shown(".controls").count()).toBe(0)
})

it("keeps hostile names as text", async () => {
  await open(filledWith(HOSTILE))
  expect(await text("h1")).toBe(HOSTILE)
  expect([await page.locator("script").count(), await page.locator("img").count()]).toEqual([1, 0])
  expect(Object.fromEntries(await memory())).toMatchObject({ constructor: "untouched", toString: "not recorded" })
  expect((await memory()).get("__proto__")).toBe("5")
  await press("Home", "ArrowRight")
  expect((await memory()).get("__proto__")).toBe("untouched")
  expect((await memory()).get(HOSTILE)).toBe(JSON.stringify(HOSTILE))
  expect([await text(".file"), await text(".line code")]).toEqual([HOSTILE, HOSTILE])
})

it("has a policy that refuses even an image beside the page", async () => {
  await open(short)
  const refused = await page.evaluate(`new Promise((resolve) => {
    addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective))
    setTimeout(resolve, 5000)
    new Image().src = "beside.png"
  })`)
  expect(refused).toBe("img-src")
  await page.close()
  incidents.length = 0
})

it("keeps the current step in sight, and captions apart, with 500 steps", async () => {
  await open(long())
  expect(await inSight(".step.lit")).toBe(true)
  await press("Home", ...Array<string>(30).fill("Shift+ArrowRight"))
  expect(await text("output")).toBe("step 300 of 500")
  expect((await memory()).get("cell[5]")).toBe("300")
  expect([await inSight(".step.lit"), await inSight(".heading:first-child")]).toEqual([true, true])
  await page.click('.overview [data-go="97"]')
  expect([await text("output"), await inSight(".step.lit")]).toEqual(["step 97 of 500", true])

  const gaps = await page.locator(".lane").evaluateAll((lanes) =>
    lanes.flatMap((lane) => {
      const boxes = [...lane.querySelectorAll(".step")].map((step) => step.getBoundingClientRect())
      return boxes.slice(1).map((box, index) => box.left - boxes[index].right)
    }),
  )
  expect(gaps).toHaveLength(496)
  expect(Math.min(...gaps)).toBeGreaterThan(0)
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(1200)
})

it("shows the function, the stale variable and the heap, whose nodes keep their places", async () => {
  await open(await checked("treiber-stack:reuse"))
  await shown(".facts .link").click()
  expect(await text(".aba")).toMatch(/^ABA: top was node2/)
  expect(await text(".source")).toMatch(/while \(true\)[\s\S]*return value/)
  expect(await text(".line.lit")).toContain("compareAndSet(top, first, next)")
  expect(await text(".task-now.moved ul")).toMatch(/first = node2\s+next = ⊥/)
  expect(await shown('[data-node="node2"] .root').allTextContents()).toEqual([expect.stringMatching(/^p\d first/)])

  const [places, states] = [new Set(), []]
  await press("Home")
  for (let step = 0; step < 21; step++) {
    await press("ArrowRight")
    const node = shown('[data-node="node2"]')
    if ((await node.count()) === 0) continue
    places.add(await node.locator(".frame").evaluate((box) => JSON.stringify(box.getBBox().x)))
    const state = await node.getAttribute("class")
    if (state !== states.at(-1)) states.push(state)
  }
  expect([places.size, states]).toEqual([1, ["node live", "node freed", "node live"]])
})

it("names the call that went wrong beside its lane, however far the timeline has scrolled", async () => {
  await open(await checked("snark-deque:double-pop"))
  expect(await shown(".heading .unexplained").allInnerTexts()).toEqual(["popLeft() → 2"])
})

it("draws each stay in a section as a bar", async () => {
  await open(await checked("bakery:no-choosing"))
  expect(await shown(".section").allInnerTexts()).toEqual(["critical", "critical"])
})

it.each(["snark-deque:double-pop", "snapshot:eager", "peterson:flags-only", "timestamp-manager:restamp"])(
  "draws no arrow through text in %s",
  async (name) => {
    await open(await checked(name))
    const found = await shown(".timeline").evaluate((timeline) => {
      const texts = [...timeline.querySelectorAll(".subject, .value, .bar span, .section span, .marker")]
      const boxes = texts.map((each) => each.getBoundingClientRect())
      const { x, y } = timeline.querySelector(".arrows").getBoundingClientRect()
      const points = [...timeline.querySelectorAll(".arrow")].flatMap((path) => {
        path.style.display = "inline"
        return Array.from({ length: path.getTotalLength() / 3 }, (_, i) => path.getPointAtLength(3 * i))
      })
      const isIn = ({ left, right, top, bottom }, point) =>
        left < x + point.x && x + point.x < right && top < y + point.y && y + point.y < bottom
      const crossed = texts.filter((_, i) => points.some((point) => isIn(boxes[i], point)))
      return [points.length > 0, crossed.map((each) => each.textContent)]
    })
    expect(found).toEqual([true, []])
  },
)

/** WCAG's relative luminance of a colour. A canvas turns any CSS colour into sRGB. */
const luminance = (selector: string, property: "color" | "backgroundColor"): Promise<number> =>
  shown(selector)
    .first()
    .evaluate((element, property) => {
      const canvas = document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D
      canvas.fillStyle = getComputedStyle(element)[property]
      canvas.fillRect(0, 0, 1, 1)
      const [red, green, blue] = [...canvas.getImageData(0, 0, 1, 1).data]
        .map((byte) => byte / 255)
        .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4))
      return 0.2126 * red + 0.7152 * green + 0.0722 * blue
    }, property)

it.each(["light", "dark"] as const)("has enough contrast in %s mode", async (scheme) => {
  await open(await checked("snapshot:eager"), scheme)
  expect((await luminance("body", "backgroundColor")) < 0.1).toBe(scheme === "dark")
  const pairs = [
    [".value", ".timeline"],
    [".heading:first-child b", ".timeline"],
    [".heading:last-child b", ".timeline"],
    [".bar span", ".bar"],
    [".bar.unexplained span", ".bar.unexplained"],
    [".marker.stores", ".marker.stores"],
    [".line.lit", ".line.lit"],
    ["h2 b", "h2"],
  ]
  for (const [ink, paper] of pairs) {
    const both = [await luminance(ink, "color"), await luminance(paper, "backgroundColor")]
    expect((Math.max(...both) + 0.05) / (Math.min(...both) + 0.05), ink).toBeGreaterThan(4.5)
  }
})
