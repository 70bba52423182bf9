import { suite } from "./suite.ts"

suite({ count: 140, seed: 2, auditEvery: 4 })
