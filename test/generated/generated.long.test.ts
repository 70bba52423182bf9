import { suite } from "./suite.ts"

suite({ count: 60, seed: 2, auditEvery: 4, forms: ["built", "typed"] })
