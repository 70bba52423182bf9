// Overwrites fields that the search assumes nobody will read. That loses nothing: a step that reads one starts it again.

import { FIRST_NODE } from "../names.ts"
import { type Reachability, UNNAMED } from "./reachability.ts"
import type { Slots, State } from "./slots.ts"

export const forgetFreedNodes = (slots: Slots, state: State): void => {
  const { heaps } = slots
  for (const { nodes } of heaps.all) {
    for (let i = 0; i < nodes.length; i++) {
      const freed = heaps.freedSlot(nodes[i])
      if (state[freed] !== 1) continue
      for (let slot = heaps.first[nodes[i]]; slot < freed; slot++) state[slot] = slots.valuesAt(slot).forgotten(true)
    }
  }
}

/** Of the nodes that are reached and not followed, forgets each link to a node that is not kept anyway. */
export const forgetFarLinks = (slots: Slots, state: State, live: Reachability): void => {
  const { first, width } = slots.heaps
  for (const end = live.count; live.followed < end; live.followed++) {
    const name = live.reached[live.followed]
    for (let slot = first[name]; slot < first[name] + width[name]; slot++) {
      const names = slots.namesAt[slot][state[slot]]
      for (let i = 0; i < names.length; i++)
        if (names[i] >= FIRST_NODE && live.to[names[i]] === UNNAMED) state[slot] = slots.valuesAt(slot).forgotten(false)
      live.reachAll(state, slot)
    }
  }
}
