import fc from "fast-check"
import { probeFrom } from "./families.ts"
import type { Block, Client, Operation, Program, Statement } from "./program.ts"
import { alloc, assign, atomically, cas, free, is, read, swap, until, when, write } from "./statements.ts"

/** An object with one operation that puts a value in, and one that gives a value. */
interface Design {
  readonly spec: Client["spec"]
  readonly registers?: Program["registers"]
  readonly put: Block
  readonly get: Block
}

const NAMES = { stack: ["push", "pop"], queue: ["enqueue", "dequeue"], register: ["write", "read"] } as const

const fresh = alloc("p", { item: "x" })
const retry = (...body: Block) => until(is("b", 1), ...body)
const locked = (...body: Block): Block => [until(is("a", 0), swap("a", "N", 1)), ...body, write("N", 0)]
const unlink = [read("p", "R"), when(is("p", null), [], [read("q", "p.next"), write("R", "q"), read("y", "p.item")])]
const link = [read("q", "R"), write("p.next", "q"), write("R", "p")]
const append = [read("q", "S"), write("q.next", "p"), write("S", "p")]
const advance = [
  read("p", "R"),
  read("q", "p.next"),
  when(is("q", null), [assign("p", null)], [read("y", "q.item"), write("R", "q")]),
]
const SENTINEL = { R: "A", S: "A" } as const

const treiber = (...afterwards: Block): Design => ({
  spec: "stack",
  put: [fresh, retry(read("q", "R"), write("p.next", "q"), cas("R", "q", "p"))],
  get: [
    retry(read("p", "R"), when(is("p", null), [assign("b", 1)], [read("q", "p.next"), cas("R", "p", "q")])),
    read("y", "p.item"),
    ...afterwards,
  ],
})

const NON_BLOCKING: ReadonlyArray<Design> = [
  treiber(),
  treiber(free("p")),
  { spec: "stack", put: [fresh, atomically(...link)], get: [atomically(...unlink), free("p")] },
  { spec: "queue", registers: SENTINEL, put: [fresh, atomically(...append)], get: [atomically(...advance), free("p")] },
  {
    spec: "queue",
    registers: SENTINEL,
    put: [fresh, swap("q", "S", "p"), write("q.next", "p")],
    get: [atomically(...advance)],
  },
  { spec: "register", put: [fresh, write("R", "p")], get: [read("p", "R"), read("y", "p.item")] },
  { spec: "register", put: [fresh, swap("q", "R", "p"), free("q")], get: [read("p", "R"), read("y", "p.item")] },
  { spec: "register", put: [write("I", "x")], get: [read("y", "I")] },
  { spec: "queue", put: [write("I", "x")], get: [swap("y", "I", null)] },
]

const BLOCKING: ReadonlyArray<Design> = [
  { spec: "stack", put: [fresh, ...locked(atomically(...link))], get: [...locked(atomically(...unlink)), free("p")] },
  { spec: "queue", put: [retry(cas("I", null, "x"))], get: [swap("y", "I", null)] },
  {
    spec: "queue",
    put: [retry(cas("I", null, "x"))],
    get: [until({ left: "y", right: null, equal: false }, swap("y", "I", null))],
  },
  {
    spec: "queue",
    registers: SENTINEL,
    put: [fresh, atomically(...append)],
    get: [until({ left: "y", right: null, equal: false }, atomically(...advance))],
  },
  { spec: "register", put: locked(write("I", "x")), get: locked(read("y", "I")) },
]

/** Every block that has one slip more: a statement left out or put late, a step split up, or a blind write. */
const slipsOf = (block: Block): Array<Block> =>
  block.flatMap((statement, i) => {
    const replaced = (...statements: Block) => block.toSpliced(i, 1, ...statements)
    const within = (body: Block) => slipsOf(body).map((slip) => replaced({ ...statement, body: slip } as Statement))
    const slips = [replaced(), block.toSpliced(i, 2, ...block.slice(i, i + 2).reverse())]
    if (statement.do === "atomically") return [replaced(...statement.body), ...within(statement.body)]
    if (statement.do !== "until") return slips
    const blind = statement.body.flatMap((inner) =>
      inner.do === "compareAndSet" ? write(inner.at, inner.value) : inner,
    )
    return [...slips, replaced(...statement.body), replaced(...blind)]
  })

const slipped = (design: Design): fc.Arbitrary<Design> =>
  fc.oneof(
    { weight: 1, arbitrary: fc.constant(design) },
    { weight: 1, arbitrary: fc.constantFrom(...slipsOf(design.put)).map((put) => ({ ...design, put })) },
    { weight: 1, arbitrary: fc.constantFrom(...slipsOf(design.get)).map((get) => ({ ...design, get })) },
  )

interface Workload {
  readonly calls: ReadonlyArray<ReadonlyArray<number>>
  /** Who may put, and who may get. */
  readonly roles: ReadonlyArray<ReadonlyArray<Operation["by"]>>
  readonly capacities: ReadonlyArray<number | undefined>
}

const family = (designs: ReadonlyArray<Design>, { calls, roles, capacities }: Workload): fc.Arbitrary<Program> =>
  fc
    .record({
      design: fc.oneof(...designs.map(slipped)),
      input: fc.constantFrom<Operation["input"]>("item", "item", "item", [1, 2], [1]),
      calls: fc.constantFrom(...calls),
      by: fc.constantFrom(...roles),
      capacity: fc.constantFrom(...capacities),
      crashes: fc.constantFrom(0, 0, 0, 1),
      probe: probeFrom("R", "R", "A"),
    })
    .map(({ design: { spec, registers = {}, put, get }, input, calls, by, capacity, ...rest }) => {
      const [putters, getters] = [0, 1].map((role) => by[role]?.filter((process) => process < calls.length))
      const operations = [
        { name: NAMES[spec][0], input, by: putters, block: put },
        { name: NAMES[spec][1], by: getters, block: get },
      ]
      return {
        initial: {},
        registers,
        bodies: [],
        processes: [],
        client: { spec, operations, calls, capacity },
        ...rest,
      }
    })

/** Clients of `Scenario.object`, on objects that are right or nearly so. */
export const OBJECT_FAMILIES: Readonly<Record<string, fc.Arbitrary<Program>>> = {
  twins: family(NON_BLOCKING, {
    calls: [
      [1, 1],
      [2, 2],
      [1, 1, 1],
      [2, 1, 1],
    ],
    roles: [[], [], [[0], [1, 2]], [[1, 2], [0]]],
    capacities: [undefined, 1, 2],
  }),
  roles: family(NON_BLOCKING, {
    calls: [[2, 1], [2, 2], [3, 1], [1, 3], [3, 2], [2, 0, 1], [4]],
    roles: [[[0], [1, 2]], [[0], [1, 2]], [[0]], [undefined, [1]], [[0], [0]], []],
    capacities: [undefined, 1, 1, 2],
  }),
  waiting: family(BLOCKING, {
    calls: [
      [1, 1],
      [2, 1],
      [2, 2],
      [1, 2],
      [3, 1],
      [1, 1, 1],
    ],
    roles: [[[0], [1, 2]], [[0], [1]], [[0, 2], [1]], [undefined, []], []],
    capacities: [undefined, 1, 1, 1, 2],
  }),
}
