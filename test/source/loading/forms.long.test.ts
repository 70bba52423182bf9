import { readFileSync } from "node:fs"
import { beforeAll, describe, expect, it } from "vitest"
import { CLI, exec, project, ROOT } from "../../support/cli.ts"
import { nodeOf } from "../../support/runtimes.ts"
import { FORMS, REQUIRING } from "./forms.ts"

const user = project()
const TYPES = ["module", "commonjs", "none"]
const ALL = { ...FORMS, ...REQUIRING }

const imports = TYPES.flatMap((type) => {
  user.write(`${type}/package.json`, JSON.stringify(type === "none" ? {} : { type }))
  return Object.entries(ALL).map(([name, [, files]], i) => {
    const [entry] = Object.entries(files).map(([file, content]) => user.write(`${type}/${i}/${file}`, content))
    return `[${JSON.stringify(`${type} ${name}`)}, () => import("./${entry}")]`
  })
})

/** Workers load every form again, and the property compares what they get. */
user.write(
  "main.ts",
  `import { writeFileSync } from "node:fs"
  import { isMainThread } from "node:worker_threads"
  import { Effect } from "effect"
  import { Property, Scenario } from "waitfree"
  const results = {}
  for (const [name, load] of [${imports}]) results[name] = await load().then((all) => all.default, String)
  const text = JSON.stringify(results)
  if (isMainThread) writeFileSync(process.env.RESULTS, text)
  export default Scenario.make({
    name: "forms",
    processes: [Effect.succeed(text)],
    properties: [Property.atEnd("same", ({ results }) => results[0] === text)],
  })`,
)
user.write("main.test.ts", 'import "./main.ts"')
user.write("vitest.config.ts", 'import waitfree from "waitfree/vite"\nexport default { plugins: [waitfree()] }')

const ROUTES = [
  ["command line", [CLI, "check", "main.ts", "--with", "threads", "--runs", "1"], ALL],
  ["hook", ["--import", "waitfree/register", "main.ts"], ALL],
  ["plugin", [`${ROOT}node_modules/vitest/vitest.mjs`, "run", "--passWithNoTests"], FORMS],
]

const ON_EACH_NODE = [20, 22, 24].flatMap((version) => ROUTES.map((route) => [version, ...route]))

describe.each(ON_EACH_NODE)("on Node %i, through the %s", (version, route, args, forms) => {
  let results: Record<string, unknown>

  beforeAll(async () => {
    const { code, stdout, stderr } = await exec(await nodeOf(version), args, {
      ...user,
      env: { RESULTS: route + version, NO_COLOR: "1" },
    })
    expect(code, stdout + stderr).toBe(0)
    results = JSON.parse(readFileSync(user.path(route + version), "utf8"))
  }, 300_000)

  it.each(Object.entries(forms))("%s", (name, [value]) => {
    expect(TYPES.map((type) => results[`${type} ${name}`])).toEqual(TYPES.map(() => value))
  })
})
