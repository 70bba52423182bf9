// Sees to it that no count comes to code which is not rewritten, unless that is a carrier or has a stand-in. Such code
// could ask `===` or `typeof` of a count, and nothing would tell. It could get one from its arguments, from the program's
// functions that it calls, or later from an argument that it has kept. No argument is ever changed or wrapped.

import * as Effect from "effect/Effect"
import * as Layer from "effect/Layer"
import * as Schema from "effect/Schema"
import { isCount, isCountedStamp } from "../../../base/index.ts"
import { attemptToGet, carrier, type Getters, isCarrier } from "../../../dsl/index.ts"
import { isAtom, isObject } from "../position/index.ts"
import type { CountArithmetic } from "./arithmetic.ts"
import { isCallback, isRewritten, isToBeRun, isUnseenCode, reachOf } from "./reach.ts"
import { standInsFor } from "./stand-ins.ts"

type Code = (...given: ReadonlyArray<unknown>) => unknown

const NAMESPACES = /^\[object (Module|Math|JSON|Reflect|console|global)\]$/

/** Whether the `this` of a call is no more than where its function was found. */
const isNamespace = (self: unknown): boolean =>
  typeof self !== "object" || NAMESPACES.test(Object.prototype.toString.call(self))

/** If one of these gives a function, that is the same call with its first argument still to come. */
const COMBINATORS: ReadonlySet<unknown> = new Set(
  [...Object.entries(Effect), ...Object.entries(Layer)].flatMap(([name, code]) =>
    name.startsWith("run") ? [] : [code],
  ),
)

/** A carrier hands values on to its callbacks, also to those among its options. */
const hasUnseenCode = (argument: unknown): boolean =>
  isUnseenCode(argument) ||
  (isObject(argument) &&
    Object.getPrototypeOf(argument) === Object.prototype &&
    !isAtom(argument) &&
    Object.values(Object.getOwnPropertyDescriptors(argument)).some(({ value }) => isUnseenCode(value)))

const mayChange = (argument: unknown): boolean => isObject(argument) && !isAtom(argument) && !Schema.isSchema(argument)

export class Calls {
  private readonly arithmetic: CountArithmetic
  private readonly standIns: ReturnType<typeof standInsFor>
  /** The name of the function that is running, if that is not rewritten. */
  private unseen: string | undefined

  constructor(arithmetic: CountArithmetic) {
    this.arithmetic = arithmetic
    this.standIns = standInsFor(arithmetic)
  }

  /** `what` says what is done with the value, and calls it "it". */
  lost(value: unknown, what: string): void {
    if (!isObject(value)) return
    const { count, hasHidden, hasEffect } = reachOf(value)
    if (count !== undefined) this.arithmetic.escape(count, what)
    if (hasHidden || hasEffect) this.arithmetic.refuse(what.replace(/\bit\b/, "what may hold one"))
  }

  /** A rewritten function starts, and can read these variables. If a library has called it, that could be given them. */
  reads(getters: Getters): void {
    if (this.unseen === undefined) return
    const { count, hasHidden } = reachOf(getters.map(attemptToGet))
    const what = `is called by ${this.unseen}, which is not rewritten, and could hand it`
    if (count !== undefined) this.arithmetic.escape(count, `${what} the count`)
    if (hasHidden) this.arithmetic.refuse(`${what} a count`)
  }

  /** `site` is where the function was handed over, if no rewritten code is going to call it. */
  callee<F>(code: F, site?: Error): F {
    if (typeof code !== "function" || isRewritten(code)) return code
    const construct = (target: Code, given: ReadonlyArray<unknown>) =>
      this.callUnseen(target, undefined, target === (Map as unknown) ? keysAmong(given) : given, () =>
        Reflect.construct(target, given),
      ) as object
    const apply = (target: Code, self: unknown, given: ReadonlyArray<unknown>) =>
      this.arithmetic.within(site, () => this.call(target, self, given))
    return new Proxy(code as F & Code, { apply, construct }) as F
  }

  receiver(object: unknown): unknown {
    if (object === null || object === undefined) return object
    const get = (_: object, key: PropertyKey) => {
      if (isCount(object)) this.arithmetic.escape(object, `calls its method ${String(key)}`)
      const method = (object as Record<PropertyKey, unknown>)[key]
      return typeof method === "function"
        ? (...given: Array<unknown>) => this.call(method as Code, object, given)
        : method
    }
    return new Proxy({}, { get })
  }

  private call(code: Code, self: unknown, given: ReadonlyArray<unknown>): unknown {
    const run = () => Reflect.apply(code, self, given)
    if (isRewritten(code)) return run()
    const answer = this.standIns.get(code)?.(given)
    if (answer !== undefined) return answer[0]
    const [first] = given
    if ((code === Array.prototype.sort || code === Array.prototype.toSorted) && isCallback(first)) {
      const sign = (difference: unknown) => (isCount(difference) ? this.arithmetic.compare(difference, 0) : difference)
      return Reflect.apply(code, self, [(a: unknown, b: unknown) => sign(this.call(first, undefined, [a, b]))])
    }
    if (!this.carries(code, self, first) || given.some(hasUnseenCode)) return this.callUnseen(code, self, given, run)
    const result = run()
    return COMBINATORS.has(code) && isCallback(result) ? carrier(result) : result
  }

  private carries(code: Code, self: unknown, key: unknown): boolean {
    if (isCarrier(code)) return true
    if (Effect.isEffect(self) || Layer.isLayer(self)) return /^(pipe|use|useSync|of)$/.test(code.name)
    const isKeyed = (self instanceof Map || self instanceof WeakMap) && /^(get|set|has|delete)$/.test(code.name)
    if (isKeyed && (isCount(key) || isCountedStamp(key))) this.lost(key, "makes it a key")
    return isKeyed
  }

  private callUnseen(code: Code, self: unknown, given: ReadonlyArray<unknown>, run: () => unknown): unknown {
    const [name, outer] = [code.name || "a function", this.unseen]
    const seen = isNamespace(self) ? given : [self, ...given]
    if (name.startsWith("bound ")) this.arithmetic.refuse("calls a bound function")
    if (!isNamespace(self)) this.lost(self, `calls ${name} on it`)
    this.lost(given, `passes it to ${name}, which is not rewritten`)
    this.unseen = name
    try {
      const result = run()
      const { hasUnseenCode: isLazy, hasHidden } = reachOf(result)
      if ((isLazy || hasHidden || isToBeRun(result)) && seen.some(mayChange) && !isNativeMethod(code, self))
        this.arithmetic.refuse(`passes ${name}, which is not rewritten, something that it may keep`)
      return result
    } finally {
      this.unseen = outer
    }
  }
}

/** What a method of an array, a Set or a Map gives is made of its own items, which it does not look at later. */
const isNativeMethod = (code: Code, self: unknown): boolean =>
  (Array.isArray(self) || self instanceof Set || self instanceof Map) && `${code}`.includes("[native code]")

/** A new Map looks only at the keys of its entries. */
const keysAmong = ([entries]: ReadonlyArray<unknown>): ReadonlyArray<unknown> =>
  Array.isArray(entries) && entries.every(Array.isArray) ? entries.map(([key]) => key) : [entries]
