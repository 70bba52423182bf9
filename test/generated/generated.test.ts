import { suite } from "./suite.ts"

suite({ count: 15, seed: 1, auditEvery: 15 })
