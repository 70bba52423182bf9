import { suite } from "./suite.ts"

suite({ count: 100, seed: 2, auditEvery: 4 })
