import type * as Context from "effect/Context"
import { ownServicesIn } from "./anatomy.ts"
import { constantId } from "./constants.ts"

const found = new WeakMap<Context.Context<never>, ReadonlyArray<unknown>>()

/** The services in which a program may keep a state, such as a Ref. */
export const servicesIn = (context: Context.Context<never>): ReadonlyArray<unknown> => {
  let services = found.get(context)
  if (services === undefined) {
    services = ownServicesIn(context).filter((service) => constantId(service as object) === undefined)
    found.set(context, services)
  }
  return services
}
