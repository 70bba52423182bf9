import fc from "fast-check"
import type { Block, Fields, Probe, Program, Statement, Variable } from "./program.ts"
import {
  access,
  alloc,
  assign,
  atomically,
  cas,
  free,
  is,
  just,
  keep,
  noise,
  oneOf,
  type Part,
  read,
  repeat,
  sequence,
  some,
  sometimes,
  swap,
  until,
  when,
  write,
} from "./statements.ts"

export const probeFrom = (...roots: Probe["roots"]): fc.Arbitrary<Probe> =>
  fc.record({
    roots: fc.array(fc.constantFrom(...roots), { minLength: 1, maxLength: 3 }),
    depth: fc.constantFrom(1, 2, 3, 6),
    atEnd: fc.constantFrom(false, false, true),
    picks: fc.array(fc.nat(40), { minLength: 1, maxLength: 4 }),
  })

type Start = Pick<Program, "initial" | "registers">

const EMPTY: Start = { initial: {}, registers: {} }
const SENTINEL: Start = { initial: {}, registers: { R: "A" } }
const LIST: Start = {
  initial: { A: { next: "B" }, B: { next: "C", val: 1 }, C: { next: "D", val: 2 } },
  registers: { R: "A", S: "C" },
}
const RING: Start = { initial: { A: { next: "B" }, B: { next: "B", val: 1 } }, registers: { R: "B", S: "A" } }
const LINKED: Start = { initial: { A: { link: { to: "B", mark: 0 } } }, registers: { R: "A", L: { to: "A", mark: 0 } } }

/** A property that walks from a result starts at its first part, so that is a node. */
const RESULTS: ReadonlyArray<ReadonlyArray<Variable>> = [
  ["p", "a"],
  ["p", "a", "b"],
  ["q", "a", "p"],
  ["r", "a", "b"],
]

/** `first` and `second` are the two bodies. Processes run one each, or some run the same. */
const family = (
  starts: ReadonlyArray<Start>,
  first: Part,
  second: Part = first,
  results = RESULTS,
): fc.Arbitrary<Program> => {
  const body = (block: Part) => fc.record({ block: sequence(block), returns: fc.constantFrom(...results) })
  return fc
    .record({
      start: fc.constantFrom(...starts),
      bodies: fc.tuple(body(first), body(second)),
      processes: fc.constantFrom([0, 1], [0, 1], [0, 1], [1, 0], [0, 0], [0, 1, 1]),
      crashes: fc.constantFrom(0, 0, 0, 0, 1),
      probe: probeFrom("R", "R", "S", "A", 0, 0, 1),
    })
    .map(({ start, ...rest }) => ({ ...start, ...rest }))
}

const plain = noise("val", "next")
const times = (min: number, max: number, ...body: Block) =>
  fc.integer({ min, max }).map((count) => repeat(count, ...body))
const acquire = oneOf(read("p", "R"), read("p", "R"), alloc("p", { val: 1 }), [
  read("q", "R"),
  alloc("p", { next: "q" }),
])
const publish = oneOf(write("R", "p"), write("R", "p"), swap("q", "R", "p"), write("A.next", "p"), write("S", "p"))
const fetch = oneOf(read("p", "R"), read("p", "R"), read("p", "A.next"), swap("p", "R", null))
const touch = oneOf(read("a", "p.val"), read("a", "p.val"), write("p.val", 2), swap("a", "p.val", 2))

/** A chain that is longer than the search follows at first, and that registers let go of while it is still walked. */
const chains = (link: Fields, hop: Block, starts: ReadonlyArray<Start>, other: Part): fc.Arbitrary<Program> => {
  const build = sequence(just(alloc("p", { val: 1 })), times(2, 4, alloc("p", link)))
  const drop = oneOf(write("R", null), write("R", null), write("A.next", null))
  const walk = sequence(times(2, 4, ...hop), touch)
  return family(
    starts,
    sequence(build, publish, sometimes(other), drop, fc.oneof(walk, walk, just(assign("p", null)), just())),
    sequence(fetch, sometimes(other), walk),
  )
}

const records = noise("link", "link", "next")
const followLink = [read("l", "p.link"), assign("p", "l.to")]
const marking = sequence(
  acquire,
  some(
    fc.oneof(records, records, oneOf(followLink, [read("l", "L"), cas("L", "l", { to: "p", mark: "l.mark" })])),
    2,
    4,
  ),
)

const toTheEnd = until(is("q", null), read("q", "p.next"), when(is("q", null), [], [assign("p", "q")]))
const ring = sequence(
  just(alloc("q", { val: 1 }), assign("p", "q")),
  times(0, 2, alloc("p", { next: "p" })),
  just(write("q.next", "p")),
)
const circling = fc.oneof(
  just(toTheEnd),
  times(1, 4, read("p", "p.next")),
  just(assign("r", "p"), until(is("p", "r"), read("p", "p.next"), when(is("p", null), [assign("r", null)]))),
)

/** `f` is all that holds its node. */
const keeping = sequence(
  acquire,
  sometimes(publish),
  oneOf(keep("p.next"), keep("p.next"), [keep("R"), read("p", "f"), keep("p.next")]),
  oneOf(assign("p", null), alloc("p", { val: 2 })),
  some(fc.oneof(access(["next"], ["f"]), access(["next"], ["f"]), plain, just(read("p", "f"), keep("p.next"))), 1, 3),
)

const recycle = oneOf(free("p"), free("p"), free("q"), alloc("q", { val: 2 }), alloc("p", { val: 2, next: "q" }))
const freeing = sequence(
  acquire,
  sometimes(publish),
  sometimes(plain),
  just(free("p")),
  some(fc.oneof(recycle, touch, plain), 0, 2),
)
const reusing = sequence(fc.oneof(acquire, fetch), some(fc.oneof(recycle, touch, publish, plain), 1, 3))
const freeingInitial = sequence(
  sometimes(oneOf([alloc("q", { val: 1 }), write("A.next", "q"), assign("q", null)], write("R", null))),
  oneOf(free("A"), free("B"), [swap("p", "R", null), free("p")]),
  some(fc.oneof(recycle, plain), 0, 2),
)

/**
 * A freed node that one stale pointer alone keeps, beside a process that does little but allocate. So few steps leave
 * the search no second way to learn what a reuse does.
 */
const dangling = sequence(
  oneOf(alloc("p", { val: 1 }), alloc("p", { val: 1 }), assign("p", "A"), swap("p", "R", null)),
  just(free("p")),
  some(fc.oneof(touch, touch, oneOf(read("q", "p.next"), free("p"), write("N", "a"))), 1, 2),
  sometimes(just(alloc("p"))),
)
const claiming = sequence(
  sometimes(times(1, 3, read("b", "N"))),
  just(alloc("q", { val: 0, next: "A" })),
  sometimes(oneOf(read("a", "q.val"), write("q.val", 2), free("q"))),
)

/** Frees a node once, after taking it from its register. That is safe unless a visitor still has it. */
const retiring = sequence(oneOf([alloc("p", { val: 1 }), write("R", "p")], []), just(swap("q", "R", null), free("q")))
const glancing = sequence(fetch, oneOf(read("a", "p.val"), read("q", "p.next"), write("p.val", 2)))

/** Works on a node before and after others can come to it, by one link or by two. */
const publishing = sequence(
  just(alloc("p")),
  sometimes(touch),
  fc.oneof(
    publish,
    publish,
    oneOf([alloc("q", { next: "p" }), write("R", "q")], [read("q", "R"), write("q.next", "p")]),
  ),
  sometimes(oneOf(write("R", null), write("A.next", null), free("q"), assign("q", null))),
  oneOf(write("p.val", 1), [write("p.val", 1), read("a", "p.val")], [write("p.val", 1), write("p.val", 0)]),
)
const visiting = sequence(fetch, sometimes(oneOf(read("p", "p.next"))), sometimes(plain), touch)

const onBoxes = oneOf(
  free("k"),
  free("p"),
  alloc("k", { next: "p" }),
  alloc("p", { box: "k" }),
  read("p", "k.next"),
  read("a", "k.val"),
  write("k.val", 2),
)
const boxing = sequence(
  oneOf([alloc("k", { val: 1 }), alloc("p", { box: "k" })], [alloc("p"), alloc("k", { next: "p" }), write("K", "k")]),
  publish,
  some(fc.oneof(onBoxes, noise("box")), 0, 3),
)
const unboxing = sequence(
  oneOf([read("p", "R"), read("k", "p.box")], read("k", "K")),
  some(fc.oneof(onBoxes, noise("box")), 1, 3),
)

const draw = oneOf({ do: "timestamp" }, { do: "timestamp" }, { do: "stampAfter" })
const compare: Statement = { do: "compareStamps", into: "a" }
const stamping = sequence(
  draw,
  just(alloc("p", { stamp: "s" })),
  sometimes(just(alloc("p", { next: "p" }))),
  publish,
  some(
    fc.oneof(draw, noise("stamp"), oneOf(free("p"), write("R", null), assign("s", null), read("p", "p.next"))),
    0,
    2,
  ),
  just(read("t", "p.stamp"), compare),
)
const dating = sequence(
  sometimes(draw),
  fetch,
  sometimes(oneOf(read("p", "p.next"))),
  sometimes(draw),
  just(read("t", "p.stamp")),
  sometimes(draw),
  just(compare),
)

const bundle = some(fc.oneof(plain, plain, touch, oneOf(read("p", "p.next"), read("p", "R"))), 2, 3).map((body) =>
  atomically(...body),
)
const bundling = sequence(acquire, sometimes(fc.oneof(publish, recycle)), bundle, sometimes(fc.oneof(plain, recycle)))

/** Each family leans on one thing that the search does with nodes. No loop allocates, so the oracle's states are finite. */
export const POINTER_FAMILIES: Readonly<Record<string, fc.Arbitrary<Program>>> = {
  chains: chains({ next: "p" }, [read("p", "p.next")], [EMPTY, SENTINEL, LIST], plain),
  records: fc.oneof(
    chains({ link: { to: "p", mark: 1 } }, followLink, [EMPTY, LINKED], records),
    family([LINKED, SENTINEL], marking, marking, [...RESULTS, ["p", "l", "b"]]),
  ),
  cycles: family(
    [EMPTY, RING, LIST],
    sequence(ring, publish, sometimes(oneOf(write("q.next", null), write("R", null))), sometimes(circling)),
    sequence(fetch, sometimes(plain), circling, sometimes(touch)),
  ),
  fields: family([SENTINEL, LIST, EMPTY], keeping, fc.oneof(keeping, visiting)),
  reuse: family([EMPTY, EMPTY, SENTINEL], freeing, fc.oneof(reusing, reusing, freeing)),
  dangling: family([EMPTY, SENTINEL], dangling, claiming, [
    ["r", "a"],
    ["r", "a", "q"],
  ]),
  retiring: family([SENTINEL, LIST], retiring, glancing),
  sentinels: family([SENTINEL, LIST, RING], freeingInitial, reusing),
  privacy: family([EMPTY, SENTINEL], publishing, fc.oneof(visiting, visiting, reusing, publishing)),
  heaps: family([EMPTY, SENTINEL], boxing, unboxing, [...RESULTS, ["p", "k", "a"], ["q", "k", "p"]]),
  "stamped-nodes": family([EMPTY, SENTINEL], stamping, fc.oneof(dating, dating, stamping)),
  bundles: family([SENTINEL, LIST, RING], bundling, fc.oneof(bundling, reusing)),
}
