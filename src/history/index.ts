export { type Call, eventOf } from "./call.ts"
export { checkHistory } from "./check-history.ts"
export { judgeHistory, reportedHistory, stepMonitor } from "./judge-history.ts"
export { linearizabilityMonitor } from "./linearizability-monitor.ts"
