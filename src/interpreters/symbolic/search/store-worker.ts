import { workerData } from "node:worker_threads"
import { serve } from "./batch-queue.ts"

serve(workerData)
