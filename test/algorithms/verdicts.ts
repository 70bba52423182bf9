const all = (status, ...names) => Object.fromEntries(names.map((name) => [name, status]))
const verified = (...names) => all("verified", ...names)
const violated = (...names) => all("violated", ...names)
const passed = (...names) => all("passed", ...names)

/** Name, sizes, and verdicts. They were established apart from this code, with SPIN or by brute force or by proof. */
const TABLE = [
  ["splitter", [2, 3], verified("at-most-one-stop", "not-all-left", "not-all-right", "wait-free")],
  ["splitter:late-claim", [2], violated("at-most-one-stop")],
  ["commit-adopt", [2, 3], verified("validity", "commitment", "agreement", "wait-free")],
  ["commit-adopt-on-registers", [2], verified("validity", "commitment", "agreement")],
  ["commit-adopt:no-adoption", [2], violated("agreement")],
  ["snapshot", [2, 3], verified("linearizable", "wait-free")],
  ["snapshot:eager", [2], violated("linearizable")],
  ["grid-renaming", [2, 3], verified("unique-names", "small-names")],
  ["adaptive-snapshot", [2], verified("linearizable")],
  ["adaptive-snapshot:by-position", [2], violated("linearizable")],
  ["timestamps", [2, 3], verified("unique", "increasing")],
  ["timestamps:sum-only", [2], violated("unique")],
  ["weak-counter", [2, 3], verified("increasing", "no-more-than-calls")],
  ["weak-counter-lock-free", [2, 3], verified("increasing", "no-more-than-calls")],
  ["weak-counter:announce-first", [2], violated("increasing")],
  ["anonymous-snapshot", [2], verified("linearizable")],
  ["anonymous-snapshot-strict", [2], verified("linearizable")],
  ["anonymous-snapshot:stale", [2], violated("linearizable")],
  ["majority-register", [2, 3], { ...verified("regular"), ...violated("linearizable") }],
  ["majority-register", [2], verified("terminates")],
  ["majority-register:reordered", [2], violated("regular")],
  ["majority-register:too-many-faults", [2], violated("terminates")],
  ["atomic-register", [2, 3], verified("linearizable")],
  ["counter-consensus", [2, 3], passed("agreement", "validity")],
  ["counter-consensus", [2], passed("obstruction-free")],
  ["counter-consensus:short-lead", [2, 3], violated("agreement")],
  ["counter-consensus:no-reread", [2], passed("agreement")],
  ["counter-consensus:no-reread", [3], violated("agreement")],
  ["emulated-cas", [2], verified("linearizable")],
  ["cas-consensus", [2, 3], verified("agreement", "validity", "terminates")],
  ["cas-consensus:emulated", [2], violated("terminates")],
  ["cas-consensus:returns-old", [2], violated("terminates")],
  ["no-manager", [2, 3], { ...verified("obstruction-free"), ...violated("lock-free") }],
  ["omega-manager", [2, 3], { ...verified("lock-free"), ...violated("wait-free") }],
  ["omega-manager-on-suspicion", [2], verified("lock-free")],
  ["timestamp-manager", [2, 3], verified("wait-free")],
  ["timestamp-manager:restamp", [2], { ...verified("lock-free"), ...violated("wait-free") }],
  ["timestamp-manager:on-contention", [2], { ...verified("lock-free"), ...violated("wait-free") }],
  ["timestamp-manager:try-once", [2], violated("lock-free")],
  ["filter-lock", [2, 3], { ...verified("mutual-exclusion"), ...violated("obstruction-free") }],
  ["immediate-snapshot", [2, 3], verified("self-inclusion", "containment", "immediacy")],
]

export const rows = TABLE.flatMap(([name, sizes, expected]) => sizes.map((n) => ({ name, n, expected })))
