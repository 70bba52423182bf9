import { Effect, Schema } from "effect"
import {
  again,
  atomically,
  BaseObject,
  background,
  choose,
  coin,
  compareAndSet,
  compareAndSwap,
  done,
  fetchAndAdd,
  Input,
  Local,
  loop,
  modify,
  quorum,
  Register,
  read,
  Scenario,
  Snapshot,
  Stamp,
  send,
  snapshot,
  stampAfter,
  swap,
  timestamp,
  until,
  update,
  write,
} from "../../src/index.ts"
import { increment, x, y } from "../support/programs.ts"

const then = (...steps) => Effect.map(Effect.all(steps), (answers) => answers.at(-1))
const isSet = (register) => until(read(register), (value) => value === 1)
const pair = Snapshot.make("pair", Schema.Int, 0)
const kept = Local.make("kept", Schema.Int, 0)
const list = Register.make("list", Schema.Array(Schema.Int), [])
const stamp = Register.make("stamp", Schema.NullOr(Stamp.schema), null)
const input = Register.make("input", Schema.NullOr(Input.schema), null)
const [anything, tagged] = ["anything", "tagged"].map((name) => Register.make(name, Schema.Any, null))
const objects = BaseObject.group("objects", { count: 2, silent: 1 })

const append = (item) => modify(list, (items) => [items.length, [...items, item]])

const failing = (...steps) => Effect.ignore(atomically(then(...steps, Effect.fail("early"))))
const whole = atomically(
  Effect.map(Effect.all([read(x), read(y), snapshot(pair), Local.get(kept)]), ([a, b, [c], d]) => `${a}${b}${c}${d}`),
)

const besideSeen = Effect.gen(function* () {
  const own = yield* stampAfter([null])
  const seen = yield* read(stamp)
  if (seen !== null && Stamp.order(yield* stampAfter([own, seen]), seen) <= 0) return "too early"
  return seen === null ? "none" : Stamp.order(own, seen)
})

const laterThanSeen = Effect.gen(function* () {
  const seen = yield* read(stamp)
  const own = yield* timestamp
  yield* write(stamp, own)
  return seen === null ? 0 : Stamp.order(own, seen)
})

const spoilsItsCopies = Effect.gen(function* () {
  const own = [1]
  yield* write(list, own)
  own.push(2)
  ;(yield* read(list)).push(3)
  return (yield* read(list)).length
})

const store = Effect.fnUntracedEager(function* (register) {
  yield* write(register, 1)
})

const buildsBothRunsOne = Effect.gen(function* () {
  const [toX] = [store(x), store(y)]
  yield* toX
  return `${yield* read(x)}${yield* read(y)}`
})

const asksBoth = Effect.flatMap(
  Effect.forEach(objects, (object) => send(object, Effect.succeed(object.index))),
  (tickets) => Effect.map(quorum(1, tickets), (answers) => answers.join("+")),
)

const isOwnStamp = Effect.gen(function* () {
  const [own, built] = [yield* timestamp, Stamp.make(1, 2)]
  yield* write(stamp, own)
  const first = yield* read(stamp)
  yield* write(anything, [built])
  return `${first === own} ${(yield* read(anything)).includes(Stamp.make(1, 2))}`.replace(" ", "+")
})

const countsInPlace = loop({ seen: [] }, function* (state) {
  state.seen.push(yield* read(x))
  return state.seen.length === 2 ? done(state.seen.join("")) : again(state)
})

const OPTIONS = [[0], [5]]
const growsItsOption = Effect.gen(function* () {
  const option = yield* choose(OPTIONS)
  option.push(1)
  yield* read(x)
  return `${OPTIONS.indexOf(option)}:${option.join("")}`
})

const TAG = Symbol.for("tag")

/** Name, processes, every outcome (worked out from the program, not by running it, with _ for no result), and crashes. */
const TABLE = [
  ["store-buffering", [then(write(x, 1), read(y)), then(write(y, 1), read(x))], "0,1 1,0 1,1"],
  [
    "message-passing",
    [then(write(x, 1), write(y, 1)), Effect.map(Effect.all([read(y), read(x)]), (v) => v.join(""))],
    "_,00 _,01 _,11",
  ],
  ["lost-update", [increment, increment], "0,0 0,1 1,0"],
  [
    "read-modify-write",
    [fetchAndAdd(x, 2), compareAndSwap(x, 0, 1), then(Local.set(kept, 7), Local.get(kept))],
    "0,2,7 1,0,7",
  ],
  [
    "independent-readers",
    [write(x, 1), write(y, 1), then(isSet(x), read(y)), then(isSet(y), read(x))],
    "_,_,0,1 _,_,1,0 _,_,1,1",
  ],
  [
    "snapshots",
    [0, 1].map(() => Effect.map(then(update(pair, 1), snapshot(pair)), (v) => v.join(""))),
    "10,11 11,01 11,11",
  ],
  ["stamps", [laterThanSeen, laterThanSeen], "0,0 0,1 1,0"],
  ["crash", [then(write(x, 1), write(y, 1), Effect.succeed("ok")), read(y)], "_,0 ok,0 ok,1 ok,_", 1],
  ["tasks", [then(background(write(x, 1)), isSet(x), choose([4, 5])), asksBoth], "4,0 4,0+1 4,1 5,0 5,0+1 5,1"],
  ["eager", [buildsBothRunsOne], "10"],
  ["copies", [spoilsItsCopies], "1"],
  [
    "identity",
    [
      isOwnStamp,
      then(
        write(tagged, { [TAG]: 1 }),
        Effect.map(read(tagged), (v) => v[TAG]),
      ),
    ],
    "true+true,1",
  ],
  ["swap", [swap(x, 1), swap(x, 2)], "0,1 2,0"],
  ["compare-and-set", [compareAndSet(x, 0, 1), compareAndSet(x, 0, 2)], "true,false false,true"],
  ["modify", [append(1), append(2)], "0,1 1,0"],
  [
    "atomically",
    [atomically(then(write(x, 1), write(y, 1))), atomically(Effect.zipWith(read(y), read(x), (a, b) => a + b))],
    "_,0 _,2",
  ],
  ["atomically-and-plain", [atomically(then(write(x, 1), write(x, 2), swap(y, 1))), read(x)], "0,0 0,2"],
  [
    "undone",
    [then(write(x, 1), failing(write(x, 2), swap(y, 2), update(pair, 2), Local.set(kept, 2)), whole), whole],
    "1000,0000 1000,1000",
  ],
  ["undone-inside", [then(failing(write(x, 2), atomically(then(write(y, 2), Effect.fail("inner")))), whole)], "0000"],
  ["coin", [coin], "true false"],
  ["stamp-after", [Effect.flatMap(stampAfter([]), (own) => write(stamp, own)), besideSeen], "_,none _,-1 _,0 _,1"],
  ["own-state", [then(countsInPlace, countsInPlace), countsInPlace], "00,00"],
  ["own-option", [growsItsOption, growsItsOption], "0:01,0:01 0:01,1:51 1:51,0:01 1:51,1:51"],
]

const source = import.meta.url

export const scenarios = [
  ...TABLE.map(([name, processes, , crashes]) => Scenario.make({ name, source, processes, crashes, properties: [] })),
  Scenario.forAll(["a", "b"], ([a, b]) => {
    const compare = Effect.map(read(input), (seen) => (seen === null ? "none" : Input.order(seen, b)))
    return Scenario.make({ name: "inputs", source, processes: [write(input, a), compare], properties: [] })
  }),
]

export const outcomes = [...TABLE.map(([, , all]) => all), "_,-1 _,0 _,1 _,none"]

export const textsOf = (report) =>
  report.outcomes.map((outcome) => outcome.map((result) => result ?? "_").join()).sort()
