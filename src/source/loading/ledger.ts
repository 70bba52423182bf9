// What is known of the files that have been loaded.

import { type MessagePort, receiveMessageOnPort } from "node:worker_threads"
import type { Mark } from "./import-graph.ts"

/**
 * `imported`: it has been asked for. `compiled`: it was loaded through the compiler. `plain`: it was loaded when it did
 * not matter. `skipped`: it matters, and is not rewritten.
 */
type Fact = Mark | "imported" | "compiled" | "plain" | "skipped"
type Entry = readonly [fact: Fact, file: string, why: string]

/** On Node 20, `import` is served on a thread of its own. A port then keeps a ledger on each thread the same. */
export class Ledger {
  private readonly files = new Map<Fact, Map<string, string>>()
  private readonly port: MessagePort | undefined

  constructor(port?: MessagePort) {
    this.port = port
  }

  add(fact: Fact, file: string, why = ""): void {
    if (this.all(fact).has(file)) return
    this.page(fact).set(file, why)
    this.port?.postMessage([fact, file, why] satisfies Entry)
  }

  /** The files of which a fact is true, each with its reason. */
  all(fact: Fact): ReadonlyMap<string, string> {
    for (let entry = this.receive(); entry !== undefined; entry = this.receive())
      this.page(entry[0]).set(entry[1], entry[2])
    return this.page(fact)
  }

  private receive(): Entry | undefined {
    return this.port && receiveMessageOnPort(this.port)?.message
  }

  private page(fact: Fact): Map<string, string> {
    const page = this.files.get(fact) ?? new Map<string, string>()
    this.files.set(fact, page)
    return page
  }
}
