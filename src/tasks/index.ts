export { assertInTime } from "./deadline.ts"
export { Declarations, declarationsFor, declaredTwice } from "./declarations.ts"
export { faultAt, inProperty, NOT_DETERMINISTIC, nameOf, type TaskName } from "./faults.ts"
export { withPinnedRandom } from "./pinned-random.ts"
export {
  type Access,
  answerTo,
  choiceCount,
  dataOf,
  initialOf,
  isAccess,
  isBlind,
  isChoice,
  pollReplies,
  type Reply,
  type Request,
  SPENT,
  storedBy,
  UNCHANGED,
} from "./request.ts"
export { schemaSignature } from "./schema-signature.ts"
export { mainProgram } from "./services.ts"
export {
  abandonCurrent,
  type Folding,
  type OpenCall,
  PAUSE,
  type Program,
  type Return,
  Task,
  type World,
} from "./task.ts"
export { TaskGroup } from "./task-group.ts"
