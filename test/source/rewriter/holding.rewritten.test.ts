import { Context, Effect, Effectable, Latch, Layer, MutableRef, Ref, TxRef } from "effect"
import { expect, it } from "vitest"
import { again, choose, done, loop, operation, read, write } from "../../../src/index.ts"
import { Budget } from "../../../src/interpreters/shared/check/budget.ts"
import { finish } from "../../../src/interpreters/shared/check/work.ts"
import { Outcomes } from "../../../src/interpreters/shared/claims/outcomes.ts"
import { NARROWEST } from "../../../src/interpreters/symbolic/assumptions.ts"
import { explore } from "../../../src/interpreters/symbolic/explore.ts"
import { Unfolding } from "../../../src/interpreters/symbolic/unfolding/unfolding.ts"
import { x, y } from "../../support/programs.ts"
import { scenarioOf } from "../../support/run.ts"

/*
 * Each program learns a bit, keeps it in just one place while it takes further steps, and gives it back. A fold that
 * overlooks the place gives only one of the two outcomes. The searches here are not audited, so that nothing but the
 * fold can be what gets them right.
 */

const bit = choose([0, 1])
const pause = read(y)
const idle = Effect.gen(function* () {
  yield* pause
  yield* pause
  return 0
})

const fill = Effect.fnUntraced(function* (list) {
  list.push(yield* bit)
  yield* pause
  yield* pause
})

class Built extends Context.Service()("Built") {}

class Secret {
  #value = 0
  set(value) {
    this.#value = value
  }
  get() {
    return this.#value
  }
}

class Box {
  value = 0
  bump = (by) => {
    this.value += by
    return this.value
  };
  *fill() {
    this.value = yield* bit
    yield* pause
    yield* pause
  }
}

class Keeper {
  ref = Ref.makeUnsafe(0)
  keep = Ref.set(this.ref, 1)
  give = Ref.get(this.ref)
}

const keeperByDefault = (ref = Ref.makeUnsafe(0), keep = Ref.set(ref, 1), give = Ref.get(ref)) => ({ keep, give })

class Shared {
  constructor(public value) {
    this.get = () => value
    this.set = (next) => {
      value = next
    }
  }
}

const withStaticBlock = () => {
  const made = {}
  void class {
    made = made
    static {
      let value = 0
      made.get = () => value
      made.set = (next) => {
        value = next
      }
    }
  }
  return made
}

class OwnEffect extends Effectable.Class {
  value = 0
}

const notes = new WeakMap()
const [A, B] = [{}, {}]
const pickConstant = choose([A, B])
const OPTIONS = [[]]
const Store = Context.Service("Store")

function* counting() {
  for (let i = 0; ; i++) yield i
}

const PLACES = {
  *"an argument that waits for the next"() {
    return Math.max(yield* bit, yield* idle)
  },
  *"the old value of +="() {
    let sum = yield* bit
    const clear = Effect.gen(function* () {
      sum = 0
      return yield* idle
    })
    sum += yield* clear
    return sum
  },
  *"an array literal, a template and a spread"() {
    return +`${[...[yield* bit], yield* idle][0]}${(yield* idle) ? "9" : ""}`
  },
  *"the index of a for…of"() {
    let last
    for (const item of [0, 0, 1]) {
      if (yield* bit) break
      last = item
    }
    return last ?? 0
  },
  *"the array of a for…of"() {
    let last
    for (last of [0, yield* bit]) yield* idle
    return last
  },
  *"the iterator of a Set"() {
    let last
    for (last of new Set([2, yield* bit])) yield* idle
    return last
  },
  *"the keys of a for…in"() {
    let last
    for (last in { 0: 0, [yield* bit]: 0 }) yield* idle
    return +last
  },
  *"a return that waits for a finally"() {
    try {
      return yield* bit
    } finally {
      yield* pause
      yield* pause
    }
  },
  *"a variable that only a catch reads"() {
    const kept = yield* bit
    try {
      yield* pause
      yield* pause
      throw new Error("on purpose")
    } catch {
      return kept
    }
  },
  *"a variable that only a finally reads, after a break"() {
    let [kept, result] = [yield* bit, 5]
    for (;;) {
      try {
        yield* pause
        break
      } finally {
        result = kept
      }
    }
    kept = 0
    return result
  },
  *"a variable that is read in the next turn"() {
    let [before, now] = [0, 0]
    for (let i = 0; i < 2; i++) {
      before = now
      now = i === 0 ? yield* bit : 0
      yield* pause
    }
    return before
  },
  *"a variable that is assigned on one branch"() {
    let kept = yield* bit
    if (yield* pause) kept = 7
    ;(yield* pause) && (kept = 8)
    return kept
  },
  *"a variable that is read after a fall through, or a continue"() {
    const kept = yield* bit
    outer: for (let i = 0; ; i++) {
      switch (i) {
        // biome-ignore lint/suspicious/noFallthroughSwitchClause: that is what is tested
        case 1:
          yield* pause
        case 2:
          return kept
      }
      while (true) {
        yield* pause
        continue outer
      }
    }
  },
  *"a shadowed variable"() {
    const kept = yield* bit
    {
      const kept = yield* pause
      yield* write(y, kept)
    }
    return kept
  },
  *"what Effect.forEach has gathered"() {
    return (yield* Effect.forEach([bit, idle, idle], (each) => each))[0]
  },
  *"what Effect.all has gathered"() {
    return (yield* Effect.all({ first: bit, second: idle })).first
  },
  *"what is gathered from an object that iterates by delegating"() {
    const effects = {
      *[Symbol.iterator]() {
        yield* [bit]
        yield* [pause]
        yield* [pause]
      },
    }
    return (yield* Effect.forEach(effects, (each) => each))[0]
  },
  *"what is gathered before an eager generator"() {
    const eager = Effect.fnUntracedEager(function* () {
      yield* pause
      yield* pause
      yield* pause
    })
    return (yield* Effect.suspend(() => Effect.all([bit, eager()])))[0]
  },
  *"whether two variables are one object"() {
    const first = []
    const second = (yield* bit) ? first : []
    yield* pause
    return +(first === second)
  },
  *"which of two constants a variable is"() {
    const chosen = (yield* bit) ? A : B
    yield* pause
    return +(chosen === A)
  },
  *"which of two constants was chosen"() {
    const chosen = yield* pickConstant
    yield* pause
    return +isFirst(chosen)
  },
  *"a constant option that was changed"() {
    ;(yield* choose(OPTIONS)).push(yield* bit)
    yield* pause
    return (yield* choose(OPTIONS))[0]
  },
  *"a caller's array"() {
    const list = []
    yield* fill(list)
    return list[0]
  },
  *"a caller's array that a callee takes out of its holder"() {
    const inner = []
    yield* Effect.fnUntraced(function* (holder) {
      const { list } = holder
      holder.list = null
      list.push(yield* bit)
      yield* pause
      yield* pause
    })({ list: inner })
    return inner[0]
  },
  *"an array that only Effect holds"() {
    return (yield* Effect.tap(
      Effect.sync(() => []),
      fill,
    ))[0]
  },
  *"an array that only an Effect in a variable holds"() {
    const get = Effect.succeed([])
    ;(yield* get).push(yield* bit)
    yield* pause
    return (yield* get)[0]
  },
  *"the argument of an Effect that is run twice"() {
    const twice = Effect.fnUntraced(function* (list) {
      if (list.length === 0) list.push(yield* bit)
      else return list[0]
    })([])
    yield* twice
    yield* pause
    return yield* twice
  },
  *"a closure's variable"() {
    const [set, get] = (() => {
      let kept = 0
      return [(value) => (kept = value), () => kept]
    })()
    yield* pause
    set(yield* bit)
    yield* pause
    return get()
  },
  *"a closure's constant"() {
    const kept = yield* bit
    const get = () => kept
    yield* pause
    return get()
  },
  *"a variable of a function that is declared later"() {
    let kept = 0
    yield* pause
    kept = yield* bit
    yield* pause
    return get()
    function get() {
      return kept
    }
  },
  *"a variable of a switch"() {
    let get
    switch (yield* pause) {
      default: {
        let kept = 0
        get = () => kept
        yield* pause
        kept = yield* bit
      }
    }
    yield* pause
    return get()
  },
  *"whether a variable is the one that a closure has"() {
    let get
    const at = yield* bit
    for (let i = 0; i < 2; i++) {
      let kept = 0
      if (i === 0 || at) get = () => kept
      yield* pause
      kept = i
    }
    return get()
  },
  *"a closure that a caller's continuation holds"() {
    let kept = 0
    const set = Effect.gen(function* () {
      kept = yield* bit
      yield* pause
      yield* pause
    })
    return yield* Effect.map(set, () => kept)
  },
  *"a private field"() {
    const secret = new Secret()
    yield* pause
    secret.set(yield* bit)
    yield* pause
    return secret.get()
  },
  *"the object of a method"() {
    const box = new Box()
    yield* box.fill()
    return box.value
  },
  *"the object of an arrow in a field"() {
    const { bump } = new Box()
    yield* pause
    bump(yield* bit)
    yield* pause
    return bump(0)
  },
  *"a class of its own"() {
    let kept = 0
    const reader = new (class {
      get() {
        return kept
      }
    })()
    yield* pause
    kept = yield* bit
    yield* pause
    return reader.get()
  },
  *"a WeakMap"() {
    const [table, key] = [new WeakMap(), {}]
    yield* pause
    table.set(key, yield* bit)
    yield* pause
    return table.get(key)
  },
  *"a WeakMap of the module"() {
    const key = {}
    notes.set(key, yield* bit)
    yield* pause
    return notes.get(key)
  },
  *"a field that is not enumerable, and one of a function"() {
    const holder = Object.defineProperty({}, "kept", { value: 0, writable: true })
    const code = () => {}
    yield* pause
    holder.kept = yield* bit
    yield* pause
    code.kept = holder.kept
    yield* pause
    return code.kept
  },
  *"a typed array, a Map and a Proxy"() {
    const bytes = Uint8Array.of(yield* bit)
    yield* pause
    const table = new Map([[0, bytes[0]]])
    yield* pause
    const proxy = new Proxy({}, {})
    proxy.kept = table.get(0)
    yield* pause
    return proxy.kept
  },
  *"an ordinary generator in mid-run"() {
    const numbers = counting()
    yield* pause
    if (yield* bit) numbers.next()
    yield* pause
    return numbers.next().value
  },
  *"a bound function"() {
    const pop = [].pop.bind([0, 1])
    yield* pause
    if (yield* bit) pop()
    yield* pause
    return pop()
  },
  *"a Ref"() {
    const ref = yield* Ref.make(0)
    yield* Ref.set(ref, yield* bit)
    yield* pause
    return yield* Ref.get(ref)
  },
  *"a Ref that only Effects hold"() {
    const [flip, get] = yield* Effect.map(Ref.make(0), (ref) => [Ref.set(ref, 1), Ref.get(ref)])
    yield* pause
    if (yield* bit) yield* flip
    yield* pause
    return yield* get
  },
  *"a Ref that is a service"() {
    const using = Effect.gen(function* () {
      yield* Ref.set(yield* Store, yield* bit)
      yield* pause
      return yield* Ref.get(yield* Store)
    })
    return yield* Effect.provide(using, Layer.effect(Store, Ref.make(0)))
  },
  *"a variable that a service holds"() {
    const store = Layer.sync(Store, () => {
      const kept = MutableRef.make(0)
      return { flip: Effect.sync(() => MutableRef.set(kept, 1)), get: Effect.sync(() => kept.current) }
    })
    const using = Effect.gen(function* () {
      if (yield* bit) yield* (yield* Store).flip
      yield* pause
      return yield* (yield* Store).get
    })
    return yield* Effect.provide(using, store)
  },
  *"a Scope's finalizer"() {
    yield* Effect.scoped(
      Effect.gen(function* () {
        yield* Effect.acquireRelease(bit, (kept) => write(x, kept))
        yield* pause
        yield* pause
      }),
    )
    return yield* read(x)
  },
  *"an Effect that is built up in a loop"() {
    let sum = Effect.succeed(0)
    for (let i = 0; i < 2; i++) sum = Effect.map(sum, Math.max.bind(null, i === 0 ? yield* bit : yield* pause))
    yield* pause
    return yield* sum
  },
  *"a cached Effect"() {
    let kept = 0
    const once = yield* Effect.cached(Effect.sync(() => kept))
    kept = yield* bit
    yield* once
    kept = 0
    yield* pause
    return yield* once
  },
  *arguments() {
    return yield* (function* () {
      yield* pause
      // biome-ignore lint/complexity/noArguments: that is what is tested
      arguments[0] = yield* bit
      yield* pause
      // biome-ignore lint/complexity/noArguments: that is what is tested
      return arguments[0]
    })(0)
  },
  *"a variable that a loop or an operation leaks into"() {
    const seen = []
    yield* loop(0, function* (i) {
      yield* operation(
        "look",
        null,
        Effect.map(i === 0 ? bit : pause, (value) => void seen.push(value)),
      )
      return i < 2 ? again(i + 1) : done()
    })
    return seen[0]
  },
  *"a variable that Effect.repeat leaks into"() {
    const seen = []
    yield* Effect.repeat(
      Effect.suspend(() => (seen.length === 0 ? bit : pause)),
      { until: (value) => seen.push(value) === 3 },
    )
    return seen[0]
  },
  *"an array that only goes into another's item"() {
    const [a, b] = [[], []]
    const seen = []
    seen[0] = yield* bit
    yield* pause
    b[0] = seen[0] + a.length
    return b[0]
  },
  *"a Ref that was only the receiver of pipe"() {
    const ref = Ref.makeUnsafe(0)
    const [set, get] = [ref.pipe(Ref.set(1)), ref.pipe(Ref.get)]
    if (yield* bit) yield* set
    yield* pause
    return yield* get
  },
  *"a Latch whose Effects were taken out of it"() {
    const { open, close } = yield* Latch.make()
    if (yield* bit) yield* open
    yield* pause
    return +(yield* close)
  },
  *"a Context that was built in the run"() {
    const context = yield* Effect.scoped(Layer.build(Layer.effect(Built, Ref.make(0))))
    yield* pause
    const value = yield* bit
    yield* Effect.provide(Effect.flatMap(Built, Ref.set(value)), context)
    yield* pause
    return yield* Effect.provide(Effect.flatMap(Built, Ref.get), context)
  },
  *"a variable whose field a log would fail to read"() {
    const node = (yield* bit) ? null : { value: 1 }
    yield* pause
    try {
      yield* Effect.logDebug(node.value)
    } catch {
      return 1
    }
    return 0
  },
  *"how far each of two frames with one base has come"() {
    const last = yield* bit
    yield* Effect.forEach(
      [0, 1],
      Effect.fnUntraced(function* () {
        try {
        } finally {
          yield* Effect.forEach(
            [0, 1],
            Effect.fnUntraced(function* () {
              yield* pause
            }),
          )
          yield* pause
        }
      }),
    )
    return last
  },
  *"a variable that is read after a break, and else assigned"() {
    let kept = yield* bit
    while (true) {
      if ((yield* pause) === 0) break
      kept = 0
    }
    return kept
  },
  *"a variable that ||= leaves as it is"() {
    let kept = yield* bit
    yield* pause
    kept ||= 0
    return kept
  },
  *"a variable that only the case fallen into reads"() {
    const kept = yield* bit
    switch (0) {
      // biome-ignore lint/suspicious/noFallthroughSwitchClause: that is the case under test
      case 0:
        yield* pause
      default:
        return kept
    }
  },
  *"a variable that a finally reads after a return"() {
    const seen = []
    yield* Effect.gen(function* () {
      const own = yield* bit
      try {
        return 0
      } finally {
        yield* pause
        yield* pause
        seen.push(own)
      }
    })
    return seen[0]
  },
  *"a Ref that only the Effects in an object's fields hold"() {
    const { keep, give } = new Keeper()
    yield* Effect.flatMap(bit, (value) => (value === 1 ? keep : Effect.void))
    yield* idle
    return yield* give
  },
  *"a Ref that only the Effects in default parameters hold"() {
    const { keep, give } = keeperByDefault()
    yield* Effect.flatMap(bit, (value) => (value === 1 ? keep : Effect.void))
    yield* idle
    return yield* give
  },
  *"a parameter property that closures share"() {
    const shared = new Shared(0)
    shared.set(yield* bit)
    yield* idle
    return shared.get()
  },
  *"a variable of a static block"() {
    const made = withStaticBlock()
    made.set(yield* bit)
    yield* idle
    return made.get()
  },
  *"a field of an Effect of the user's own class"() {
    const own = new OwnEffect()
    yield* pause
    own.value = yield* bit
    yield* idle
    return own.value
  },
  *"a service that only the memory of Layers holds"() {
    const stored = Layer.effect(Store, Ref.make(0))
    const withStore = (use) => Effect.provide(Effect.flatMap(Store, use), stored)
    const [keep, give] = [withStore((ref) => Effect.flatMap(bit, (value) => Ref.set(ref, value))), withStore(Ref.get)]
    const body = Effect.gen(function* () {
      yield* keep
      yield* idle
      return yield* give
    })
    return yield* Effect.provide(body, Layer.provide(Layer.succeed(Built, 0), stored))
  },
  *"a transaction that a loop changes"() {
    const ref = yield* TxRef.make(0)
    const keep = Effect.flatMap(bit, (value) => Effect.as(TxRef.set(ref, value), done()))
    return yield* Effect.tx(Effect.all([loop(0, () => keep), pause, TxRef.get(ref)]).pipe(Effect.map((all) => all[2])))
  },
  *"a value too large for a key"() {
    const large = Array(5000).fill(0)
    yield* pause
    large[4999] = yield* bit
    yield* pause
    return large[4999]
  },
}

function isFirst(chosen) {
  return chosen === A
}

const outcomesOf = (process) => {
  const outcomes = new Outcomes()
  const unfolding = new Unfolding(scenarioOf([process]).instantiate([]))
  finish(
    explore({
      ...NARROWEST,
      unfolding,
      reductions: [],
      maxStates: 1000,
      extraStates: 0,
      outcomes,
      budget: new Budget(),
    }),
  )
  return outcomes.list()
}

it.each(Object.entries(PLACES))("keeps in the position %s", (_, body) => {
  expect(outcomesOf(Effect.gen(body))).toEqual([[0], [1]])
})

it("keeps a service that a loop changes, in a program without generators", () => {
  const keep = Effect.flatMap(bit, (value) => Effect.map(Store, (store) => done(void Object.assign(store, { value }))))
  const stored = Effect.map(Store, (store) => store.value)
  const process = Effect.all([loop(0, () => keep), pause, stored]).pipe(
    Effect.provideServiceEffect(Store, Effect.sync(Object)),
    Effect.map((all) => all[2]),
  )
  expect(outcomesOf(process)).toEqual([[0], [1]])
})
