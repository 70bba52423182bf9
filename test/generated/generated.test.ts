import { suite } from "./suite.ts"

suite({ count: 20, seed: 1, auditEvery: 15 })
