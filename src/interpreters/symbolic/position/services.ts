// Finds the state that a task keeps in Effect's context, which no variable shows.

import * as Context from "effect/Context"
import * as Layer from "effect/Layer"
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

/** What Effect keeps of the Layers that have been built. It does not publish this type. */
interface MemoMap {
  readonly parent?: MemoMap
  readonly map?: ReadonlyMap<unknown, { readonly deferred?: { readonly effect?: { readonly value?: unknown } } }>
}

/** The services that providing a Layer again would give, although they may be in no context now. */
export const memoisedIn = (context: Context.Context<never>): Array<unknown> => {
  const services: Array<unknown> = []
  let memo = Context.getOrUndefined(context, Layer.CurrentMemoMap) as MemoMap | undefined
  for (; memo !== undefined; memo = memo.parent) {
    for (const { deferred } of memo.map?.values() ?? []) {
      const built = deferred?.effect?.value
      if (Context.isContext(built)) services.push(...servicesIn(built))
    }
  }
  return services
}
