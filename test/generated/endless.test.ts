import { endlessSuite } from "./suite.ts"

endlessSuite({ count: 8, seed: 1 })
