import { workerData } from "node:worker_threads"
import { serve } from "./conveyor.ts"

serve(workerData)
