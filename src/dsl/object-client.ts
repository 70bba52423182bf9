import * as Effect from "effect/Effect"
import { UsageError, wholeNumber } from "../errors/index.ts"
import { Runtime } from "../kernel/index.ts"
import { range } from "../math/index.ts"
import { Misuse } from "../values/index.ts"
import { didYouMean, plural } from "../wording/index.ts"
import { type Again, again, type Done, done, forever, loop, operation } from "./control.ts"
import type { Item } from "./item.ts"
import type { Process } from "./model.ts"
import { claimOf, Property } from "./property.ts"
import type { Spec } from "./spec.ts"

/** What an operation's function is called with, given its `input`. */
export type InputOf<Given> = Given extends "item" ? Item : Given extends ReadonlyArray<infer A> ? A : null

export interface ObjectOperation<Given> {
  readonly run: (input: InputOf<Given>) => Process
  /** Values to choose from, or `"item"` for a new Item at each call. The input is `null` without it. */
  readonly input?: Given & ("item" | ReadonlyArray<unknown>)
  /** The processes that may call it. The default is all. */
  readonly by?: ReadonlyArray<number>
}

export interface ObjectOptions<Inputs> {
  readonly name: string
  readonly processes: number
  readonly spec: Spec
  readonly operations: { readonly [Name in keyof Inputs]: Process | ObjectOperation<Inputs[Name]> }
  /** How many calls a process makes: one number for all, or one for each. Without it, calls have no end. */
  readonly calls?: number | ReadonlyArray<number>
  /** The most items in the object at once. The default is 2 if calls have no end, and otherwise no limit. */
  readonly capacity?: number
  /** What to check besides `linearizable`. */
  readonly properties?: ReadonlyArray<Property<null>>
  /** The most processes that may crash. The default is 0. */
  readonly crashes?: number
  /** `import.meta.url` of the module that exports the scenario. Only the Threads layer needs it. */
  readonly source?: string
}

/** The calls that the client of an object makes. */
export interface Workload {
  /** Absent if there is no limit. */
  readonly capacity: number | undefined
  readonly isEndless: boolean
  readonly summary: string
}

/** One call that a process may pick. */
interface Offer {
  readonly name: string
  readonly run: (input: unknown) => unknown
  readonly takesItem: boolean
  readonly input: unknown
  readonly by: ReadonlyArray<number> | undefined
}

const FIELDS = ["run", "input", "by"]
const DEFAULT_CAPACITY = 2

const offersOf = (name: string, entry: unknown, count: number, where: string): Array<Offer> => {
  const refuse = (problem: string) => new UsageError({ message: `${where} operation ${name} ${problem}` })
  if (Effect.isEffect(entry)) return [{ name, run: () => entry, takesItem: false, input: null, by: undefined }]
  const { run, input = [null], by } = (entry ?? {}) as Partial<ObjectOperation<"item" | Array<unknown>>>
  if (typeof run !== "function")
    throw refuse('must be an Effect, or { run, input } with a function for run, as in { run: push, input: "item" }')
  const stray = Object.keys(entry as object).find((field) => !FIELDS.includes(field))
  if (stray !== undefined) throw refuse(`has no field ${stray}.${didYouMean(stray, FIELDS)}`)
  if (input !== "item" && !(Array.isArray(input) && input.length > 0))
    throw refuse('needs an input that is "item", or an array of at least one value')
  if (by !== undefined && !Array.isArray(by)) throw refuse("needs an array of processes for by")
  for (const process of by ?? []) wholeNumber(`${where} a process that calls ${name}`, process, 0, count - 1)
  const takesItem = input === "item"
  return (takesItem ? [null] : input).map((value) => ({ name, run: run as Offer["run"], takesItem, input: value, by }))
}

const callOf = ({ name, run }: Offer, input: unknown): Process =>
  operation(
    name,
    input,
    Effect.suspend(() => {
      const body = run(input)
      if (Effect.isEffect(body)) return body as Process
      throw new Misuse(`the run of ${name} must give an Effect; wrap a generator function in Effect.fnUntraced`)
    }),
  )

const clientOf = (offers: ReadonlyArray<Offer>, calls: number): Process<null> => {
  if (offers.length === 0) return Effect.succeed(null)
  const takesItem = offers.map((offer) => offer.takesItem)
  const call = Effect.flatMap(
    Runtime.use((runtime) => runtime.pick(takesItem)),
    ([option, item]) => callOf(offers[option], item ?? offers[option].input),
  )
  if (calls === Number.POSITIVE_INFINITY) return forever(call)
  return loop(
    calls,
    (left): Process<Again<number> | Done<null>> =>
      left === 0 ? Effect.succeed(done(null)) : Effect.as(call, again(left - 1)),
  )
}

const quotasOf = (calls: ObjectOptions<unknown>["calls"], count: number, where: string): Array<number> => {
  if (calls === undefined) return Array(count).fill(Number.POSITIVE_INFINITY)
  if (Array.isArray(calls) && calls.length !== count)
    throw new UsageError({
      message: `${where} calls has ${plural(calls.length, "number")}, for ${plural(count, "process")}`,
    })
  return range(count).map((i) => wholeNumber(`${where} calls`, Array.isArray(calls) ? calls[i] : calls, 0))
}

const summaryOf = (quotas: ReadonlyArray<number>, capacity: number | undefined): string => {
  const calls = !Number.isFinite(quotas[0])
    ? "calls without end"
    : new Set(quotas).size === 1
      ? `${plural(quotas[0], "call")} by each process`
      : `${quotas.join(", ")} calls by the processes in turn`
  return `workload: ${calls}${capacity === undefined ? "" : `, at most ${plural(capacity, "item")} at once`}`
}

/** The processes of `Scenario.object`, and its properties. `where` begins each complaint about the options. */
export const objectClient = (
  { processes: count, spec, operations, calls, capacity, properties = [] }: ObjectOptions<unknown>,
  where: string,
): { processes: Array<Process<null>>; properties: Array<Property<null>>; workload: Workload } => {
  const refuse = (problem: string) => new UsageError({ message: `${where} ${problem}` })
  if (
    typeof operations !== "object" ||
    operations === null ||
    Array.isArray(operations) ||
    Object.keys(operations).length === 0
  )
    throw refuse("operations must be a record with at least one operation")
  if (!Array.isArray(properties)) throw refuse("properties must be an array")
  const offers = Object.entries(operations).flatMap(([name, entry]) => offersOf(name, entry, count, where))
  const quotas = quotasOf(calls, count, where)
  const limit = capacity ?? (calls === undefined ? DEFAULT_CAPACITY : undefined)
  if (limit !== undefined) wholeNumber(`${where} capacity`, limit, 1)
  const binding = offers.some(({ takesItem }) => takesItem) ? limit : undefined
  // Processes with the same calls get the very same Effect, which is how the search knows them to be interchangeable.
  const clients = new Map<string, Process<null>>()
  const processes = quotas.map((quota, process) => {
    const mayCall = ({ by }: Offer) => by?.includes(process) ?? true
    const key = `${quota} ${offers.map(mayCall)}`
    if (!clients.has(key)) clients.set(key, clientOf(offers.filter(mayCall), quota))
    return clients.get(key) as Process<null>
  })
  const isRestated = (property: Property<null>) =>
    (claimOf(property) as { readonly spec?: Spec } | undefined)?.spec === spec
  return {
    processes,
    properties: [Property.linearizable(spec), ...properties.filter((property) => !isRestated(property))],
    workload: { capacity: binding, isEndless: calls === undefined, summary: summaryOf(quotas, binding) },
  }
}
