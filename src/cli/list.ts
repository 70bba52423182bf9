import { typical } from "../interpreters/shared/index.ts"
import { table } from "../report/index.ts"
import { print } from "./terminal.ts"

export const listCommand = async ({ json }: { readonly json?: boolean }): Promise<number> => {
  const { catalogue } = await import("../algorithms/index.ts")
  const entries = Object.entries(catalogue).map(([name, entry]) => ({
    name,
    n: entry.defaultN,
    summary: entry.summary,
    properties: typical(entry()).claims.map((claim) => claim.name),
  }))
  const lines = json
    ? [JSON.stringify(entries)]
    : table(entries.map(({ name, summary }) => [name, summary])).map((row) => row.join("  "))
  await print(`${lines.join("\n")}\n`)
  return 0
}
