import { countSuite } from "./suite.ts"

countSuite({ count: 12, seed: 1, auditEvery: 100 })
