// The second thread of a large search, which stores its states.

import { workerData } from "node:worker_threads"
import { serve } from "./batch-queue.ts"

serve(workerData)
