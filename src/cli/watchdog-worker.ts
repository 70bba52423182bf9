import { Session } from "node:inspector"
import { workerData } from "node:worker_threads"

const { beats, key, everyMs } = workerData as { beats: Int32Array; key: string; everyMs: number }
const expression = `globalThis[Symbol.for(${JSON.stringify(key)})]()`
/** Ordinary work lets the event loop turn more often than this. */
const MISSED_BEATS = 2

let [seen, missed, isAsking] = [-1, 0, false]

setInterval(() => {
  const beat = Atomics.load(beats, 0)
  missed = beat === seen ? missed + 1 : 0
  seen = beat
  if (missed < MISSED_BEATS || isAsking) return
  isAsking = true
  const session = new Session()
  session.connectToMainThread()
  session.post("Runtime.evaluate", { expression, silent: true }, () => {
    session.disconnect()
    isAsking = false
  })
}, everyMs)
