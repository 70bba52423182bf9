import type * as Context from "effect/Context"
import { constantId } from "./constants.ts"

/** Effect's own services say nothing of the program's state, but for these. */
const isTheProgramsOwn = (key: string): boolean => !/^~?effect\//.test(key) || /Random|Clock/.test(key)

const found = new WeakMap<Context.Context<never>, ReadonlyArray<unknown>>()

/** The services in which a program may keep a state, such as a Ref. */
export const servicesIn = (context: Context.Context<never>): ReadonlyArray<unknown> => {
  let services = found.get(context)
  if (services === undefined) {
    services = [...context.mapUnsafe].flatMap(([key, service]) =>
      isTheProgramsOwn(key) && constantId(service as object) === undefined ? [service] : [],
    )
    found.set(context, services)
  }
  return services
}
