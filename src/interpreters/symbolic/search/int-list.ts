// A growing list of 32-bit integers, outside the JavaScript heap.

export class IntList {
  items: Int32Array = new Int32Array(64)
  length = 0

  push(item: number): void {
    if (this.length === this.items.length) {
      const grown = new Int32Array(2 * this.length)
      grown.set(this.items)
      this.items = grown
    }
    this.items[this.length++] = item
  }
}
