import { hashText, keyOf, Misuse, number } from "../../../base/index.ts"
import { type Cell, schemaSignature } from "../../../dsl/index.ts"
import { declaredTwice } from "../../shared/index.ts"

export const MAX_REGISTERS = 1 << 18

const BUCKETS = 2 * MAX_REGISTERS
const ENTRY_WORDS = 32 * MAX_REGISTERS
const [COUNT, END, FIRST_BUCKET] = [0, 1, 2]
const FIRST_ENTRY = FIRST_BUCKET + BUCKETS

type Declared = Pick<Cell, "name" | "schema" | "initial" | "writer">

export const newDirectory = (): SharedArrayBuffer => new SharedArrayBuffer(4 * (FIRST_ENTRY + ENTRY_WORDS))

/**
 * Gives each register's name a number, the same on every thread, as arrays grow. An entry is its number, a hash of
 * its declaration, its name's length and its name. It is written in full and then published by one compare-and-swap,
 * so a thread that stops half way costs a few words and nothing else.
 */
export class Directory {
  private readonly words: Int32Array
  private readonly known = new Map<string, number>()

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer)
  }

  /** No register's number is this large. */
  get count(): number {
    return Math.min(Atomics.load(this.words, COUNT), MAX_REGISTERS)
  }

  numberOf(cell: Declared): number {
    return this.known.get(cell.name) ?? this.find(cell)
  }

  private find({ name, schema, initial, writer }: Declared): number {
    const { words } = this
    // Entries outlast a round, and the next may draw other inputs.
    const declaration = hashText(`${schemaSignature(schema)} ${keyOf(initial).replace(/input\(\d+/g, "")} ${writer}`)
    let own = 0
    for (let bucket = hashText(name); ; bucket++) {
      const at = FIRST_BUCKET + (bucket & (BUCKETS - 1))
      if (Atomics.load(words, at) === 0) {
        own ||= this.write(name, declaration)
        Atomics.compareExchange(words, at, 0, own)
      }
      const entry = Atomics.load(words, at)
      if (
        words[entry + 2] !== name.length ||
        name.split("").some((unit, i) => words[entry + 3 + i] !== unit.charCodeAt(0))
      )
        continue
      if (words[entry + 1] !== declaration) throw declaredTwice(name, "Schemas, initial values or writers")
      this.known.set(name, words[entry])
      return words[entry]
    }
  }

  private write(name: string, declaration: number): number {
    const { words } = this
    const id = Atomics.add(words, COUNT, 1)
    const entry = FIRST_ENTRY + Atomics.add(words, END, 3 + name.length)
    if (id >= MAX_REGISTERS || entry + 3 + name.length > words.length) {
      throw new Misuse(
        `on threads there is room for ${number(MAX_REGISTERS)} registers, with names of 29 characters on average`,
      )
    }
    words.set([id, declaration, name.length, ...name.split("").map((unit) => unit.charCodeAt(0))], entry)
    return entry
  }
}
