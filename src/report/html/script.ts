/**
 * The page's only script. It acts on the attributes of hooks.ts and never sees a user's names or values. It is a string
 * because the text of a compiled function may call helpers that its compiler put elsewhere.
 */
export const SCRIPT: string = `
"use strict"
const all = (root, selector) => [...root.querySelectorAll(selector)]

// Scrolls one box, where scrollIntoView would move the whole page under the reader's pointer.
const reveal = (element, sideways = true, upright = true) => {
  const box = element?.closest(".scrolls")
  if (!box) return
  const inner = element.getBoundingClientRect(), outer = box.getBoundingClientRect()
  const left = outer.left + (box.querySelector(".headings")?.offsetWidth ?? 0)
  const margin = (outer.right - left) / 5
  const shift = (low, high, from, to) => low < from ? low - from : Math.max(0, Math.min(high - to, low - from))
  if (sideways) box.scrollLeft += shift(inner.left, inner.right, left + margin, outer.right - margin)
  if (upright) box.scrollTop += shift(inner.top, inner.bottom, outer.top + 32, outer.bottom - 24)
}

const playerOf = (root) => {
  const prefix = +root.dataset.prefix, cycle = +root.dataset.cycle, last = prefix + cycle
  const ranged = all(root, "[data-from]")
  const lit = all(root, "[data-lit]").map((element) => [element, new Set(element.dataset.lit.split(" "))])
  const slider = root.querySelector("input")
  // The steps taken so far, which passes the last step's number on going round the cycle.
  let taken = +root.dataset.step
  const go = (to, follow = true) => {
    taken = Math.max(0, cycle > 0 ? to : Math.min(to, last))
    const lap = taken > prefix ? Math.ceil((taken - prefix) / cycle) : 0
    const step = lap > 1 ? taken - (lap - 1) * cycle : taken
    const frame = lap > 1 ? step + cycle : step
    for (const element of ranged) element.toggleAttribute("hidden", frame < +element.dataset.from || frame > +element.dataset.to)
    for (const [element, frames] of lit) element.classList.toggle("lit", frames.has(String(frame)))
    slider.value = step
    root.querySelector(".cursor")?.style.setProperty("left", 100 * Math.max(0, step - 0.5) / last + "%")
    root.querySelector("output").textContent = "step " + step + " of " + last + (lap > 0 ? ", lap " + lap : "")
    for (const element of all(root, ".line.lit, tr.lit")) reveal(element, false)
    reveal(root.querySelector(".node:not([hidden]) .touched"), true, false)
    if (!follow) return
    reveal(root.querySelector(".tick.lit"), true, false)
    reveal(root.querySelector(".step.lit"), false)
  }
  root.closest(".violation").addEventListener("click", ({ target }) => {
    const { by, go: to } = target.closest("[data-go], [data-by]")?.dataset ?? {}
    if (by) go(taken + +by)
    else if (to) go(+to, !target.closest(".step, .tick"))
  })
  slider.addEventListener("input", () => go(+slider.value))
  return { last, go, move: (by) => go(taken + by) }
}

const sections = all(document, ".violation"), tabs = all(document, "[data-tab]")
const players = sections.map((section) => all(section, ".player").map(playerOf)[0])
let player
const choose = (chosen) => {
  sections.forEach((section, index) => { section.hidden = index !== chosen })
  tabs.forEach((tab, index) => tab.setAttribute("aria-pressed", index === chosen))
  player = players[chosen]
  reveal(sections[chosen]?.querySelector(".canvas :is(.loop, .unexplained)"), true, !player)
  player?.move(0)
}
tabs.forEach((tab, index) => tab.addEventListener("click", () => choose(index)))
choose(0)

document.addEventListener("keydown", (event) => {
  if (!player || event.altKey || event.ctrlKey || event.metaKey) return
  const stride = event.shiftKey ? 10 : 1
  if (event.key === "ArrowRight") player.move(stride)
  else if (event.key === "ArrowLeft") player.move(-stride)
  else if (event.key === "Home") player.go(0)
  else if (event.key === "End") player.go(player.last)
  else return
  event.preventDefault()
})
`
