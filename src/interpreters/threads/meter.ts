import type { Throughput } from "../../base/index.ts"

const BUCKETS_PER_DOUBLING = 8
const BUCKETS = 40 * BUCKETS_PER_DOUBLING
const [BUSY, MAX, FIRST_BUCKET] = [0, 1, 2]

export const newMeter = (): SharedArrayBuffer => new SharedArrayBuffer(8 * (FIRST_BUCKET + BUCKETS))

const rounded = (value: number): number => Number(value.toPrecision(3))

/** One process's operations over all rounds, as a histogram of latencies that is exact to within 5%. */
export class Meter {
  private readonly numbers: Float64Array

  constructor(buffer: SharedArrayBuffer) {
    this.numbers = new Float64Array(buffer)
  }

  ran(milliseconds: number): void {
    this.numbers[BUSY] += milliseconds
  }

  finished(milliseconds: number): void {
    const bucket = Math.round(BUCKETS_PER_DOUBLING * Math.log2(Math.max(1, milliseconds * 1e6)))
    this.numbers[FIRST_BUCKET + Math.min(bucket, BUCKETS - 1)]++
    this.numbers[MAX] = Math.max(this.numbers[MAX], milliseconds)
  }

  summary(process: number): Throughput {
    const counts = this.numbers.subarray(FIRST_BUCKET)
    const operations = counts.reduce((sum, count) => sum + count, 0)
    const max = 1000 * this.numbers[MAX]
    const quantile = (share: number): number => {
      let bucket = 0
      for (let seen = counts[0]; seen < share * operations; seen += counts[bucket]) bucket++
      return rounded(Math.min(max, 2 ** (bucket / BUCKETS_PER_DOUBLING) / 1000))
    }
    return {
      process,
      operations,
      operationsPerSecond: this.numbers[BUSY] > 0 ? rounded((1000 * operations) / this.numbers[BUSY]) : 0,
      latency: { median: quantile(0.5), p99: quantile(0.99), max: rounded(max) },
    }
  }
}
