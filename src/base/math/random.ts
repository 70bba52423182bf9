export const mix = (value: number): number => {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b)
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35)
  return bits ^ (bits >>> 16)
}

export const hashText = (text: string): number => {
  let hash = text.length
  for (let i = 0; i < text.length; i++) hash = mix(hash + text.charCodeAt(i))
  return hash
}

/** A counter run through a hash. It is our own so that a seed means the same run in every release of Effect. */
export class Random {
  private counter: number
  private readonly stream: number

  /** Different lists of seeds give unrelated streams. */
  constructor(...seeds: ReadonlyArray<number>) {
    const hash = (start: number) =>
      seeds.reduce((sum, seed) => mix(mix(sum + (seed | 0)) + ((seed / 2 ** 32) | 0)), start)
    this.counter = hash(1)
    this.stream = hash(2)
  }

  /** In [0, 1). */
  next(): number {
    this.counter = (this.counter + 0x9e3779b9) | 0
    return (mix(this.counter ^ this.stream) >>> 0) / 2 ** 32
  }

  below(bound: number): number {
    return Math.floor(this.next() * bound)
  }

  pick<A>(options: ReadonlyArray<A>): A {
    return options[this.below(options.length)]
  }

  shuffled<A>(items: ReadonlyArray<A>): Array<A> {
    const order = [...items]
    for (let i = order.length - 1; i > 0; i--) {
      const j = this.below(i + 1)
      ;[order[i], order[j]] = [order[j], order[i]]
    }
    return order
  }
}
