export { Budget, type Progress } from "./budget.ts"
export { check, Interpreter } from "./check.ts"
export { attempt, failWith, finish, nextTick, perform, type Work } from "./work.ts"
