import { isAbsolute } from "node:path"
import { pathToFileURL } from "node:url"
import { hashText, messageOf, range, type Step, UsageError } from "../../base/index.ts"
import { callWithSettings, isScenario, parseFragment, running, type Scenario } from "../../dsl/index.ts"
import { importModule } from "../../node/index.ts"
import { DRY_RUN_STEPS, dryRun } from "../deterministic/index.ts"
import { typical } from "../shared/index.ts"

/** How a worker finds a scenario, and knows it for the one that is being checked. */
export interface Identity {
  readonly name: string
  /** A URL. Its fragment, if it has one, has the arguments for a default export that is a function. */
  readonly source: string
  readonly processCount: number
  readonly fingerprint: number
}

export const cannotImport = (name: string, why: string): UsageError =>
  new UsageError({
    message:
      `workers cannot import the scenario ${name}: ${why}. Move it to a file of its own that does nothing else, give ` +
      "it source: import.meta.url, and export it, or default-export a function from n to it",
  })

/** The steps of a short run. They say how long the processes are, and tell the scenario from another of its name. */
export const sampleStepsOf = (scenario: Scenario): ReadonlyArray<Step> => {
  // Only a second run shows which of the objects that tasks are lent are constants.
  dryRun(typical(scenario), DRY_RUN_STEPS)
  const repairs = running.check.lateIsolations
  const { steps } = dryRun(typical(scenario), DRY_RUN_STEPS, { record: "steps" })
  return running.check.lateIsolations === repairs ? steps : sampleStepsOf(scenario)
}

const fingerprintOf = (steps: ReadonlyArray<Step>): number => hashText(JSON.stringify(steps))

export const identityOf = (scenario: Scenario, steps: ReadonlyArray<Step>): Identity => {
  const { name, source } = scenario
  if (typeof source !== "string") throw cannotImport(name, "it has no source")
  if (!isAbsolute(source) && !URL.canParse(source)) throw cannotImport(name, `its source, ${source}, is not a URL`)
  const url = isAbsolute(source) ? pathToFileURL(source).href : source
  return { name, source: url, processCount: typical(scenario).processes.length, fingerprint: fingerprintOf(steps) }
}

/** Exported scenarios, also inside an exported array or record, and what a function meant to make one gives. */
function* candidates(exports: Record<string, unknown>, { name, processCount, source }: Identity): Generator<unknown> {
  const { hash } = new URL(source)
  const [size, settings] = parseFragment(hash.slice(1))
  const sizes = hash === "" ? [...range(processCount + 1).reverse(), undefined] : [size]
  const inner = Object.values(exports).flatMap((value) =>
    typeof value === "object" && value !== null ? Object.entries(value) : [],
  )
  for (const [key, value] of [...Object.entries(exports), ...inner]) {
    yield value
    if (typeof value !== "function" || (key !== "default" && key !== name)) continue
    for (const n of sizes) {
      try {
        yield callWithSettings(value as () => unknown, n, settings)
      } catch {
        // The function refuses this size, so the scenario has another.
      }
    }
  }
}

export const locate = async (identity: Identity): Promise<Scenario> => {
  const { name, source, processCount, fingerprint } = identity
  const [url] = source.split("#")
  const exports = await importModule(url).catch((cause) => {
    throw cannotImport(name, `importing ${url} fails with "${messageOf(cause).split("\n")[0]}"`)
  })
  let named = false
  for (const candidate of candidates(exports, identity)) {
    if (!isScenario(candidate) || candidate.name !== name) continue
    named = true
    if (typical(candidate).processes.length === processCount && fingerprintOf(sampleStepsOf(candidate)) === fingerprint)
      return candidate
  }
  throw cannotImport(
    name,
    named ? `the scenario of that name in ${url} takes different steps` : `${url} does not export it`,
  )
}
