export { audit } from "./audit.ts"
export { blameFailedReplay } from "./failed-replay.ts"
