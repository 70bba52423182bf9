/** Counts what a batch really exercised, so that a generator gone dull fails a test. */
export class Census {
  private readonly counts = new Map<string, number>()

  add(what: string, count = 1): void {
    this.counts.set(what, this.of(what) + count)
  }

  of(what: string): number {
    return this.counts.get(what) ?? 0
  }

  toString(): string {
    const lines = [...this.counts.keys()].sort().map((what) => `${String(this.of(what)).padStart(9)}  ${what}`)
    return lines.join("\n")
  }
}
