import { suite } from "./suite.ts"

suite({ count: 10, seed: 1, auditEvery: 15, forms: ["built", "typed"] })
