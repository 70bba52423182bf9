import { extendedSuite, heapSuite, suite } from "./suite.ts"

suite({ count: 60, seed: 2, auditEvery: 4, forms: ["built", "typed"] })
extendedSuite({ count: 10, seed: 2, auditEvery: 15, forms: ["built", "typed"], oneWay: true })
heapSuite({ count: 12, seed: 2, auditEvery: 15, forms: ["built", "typed"], oneWay: true })
