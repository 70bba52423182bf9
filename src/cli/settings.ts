import { InvalidArgumentError } from "commander"
import { didYouMean, isProgramError } from "../base/index.ts"
import { isScenario, type Settings } from "../dsl/index.ts"
import { DRY_RUN_STEPS, dryRun } from "../interpreters/deterministic/index.ts"
import { typical } from "../interpreters/shared/index.ts"

const parsed = (text: string): Settings[string] => {
  try {
    return JSON.parse(text, (_, value) => {
      if (typeof value === "number" && !Number.isFinite(value)) throw new RangeError("JSON cannot store it")
      return value
    })
  } catch {
    return text
  }
}

/** Adds one `--set NAME=VALUE` to the earlier ones. */
export const setting = (text: string, earlier: Settings = {}): Settings => {
  const at = text.indexOf("=")
  if (at < 1) throw new InvalidArgumentError("It must be NAME=VALUE.")
  return { ...earlier, [text.slice(0, at)]: parsed(text.slice(at + 1)) }
}

/** The words that give these settings again. */
export const settingWords = (settings: Settings = {}): Array<string> =>
  Object.entries(settings).flatMap(([name, value]) => [
    "--set",
    `${name}=${typeof value === "string" && parsed(value) === value ? value : JSON.stringify(value)}`,
  ])

/** Says which setting is read neither while `make` makes a scenario nor in a short run of it, if one is not. */
export const whyUnread = (settings: Settings, make: (watched: Settings) => unknown): string | undefined => {
  const names = Object.keys(settings)
  if (names.length === 0) return undefined
  const asked = new Set<string>()
  const unread = () => names.find((name) => !asked.has(name))
  const scenario = make(
    new Proxy(structuredClone(settings), {
      get: (target, name) => {
        if (typeof name === "string") asked.add(name)
        return Reflect.get(target, name)
      },
    }),
  )
  try {
    if (unread() !== undefined && isScenario(scenario)) dryRun(typical(scenario), DRY_RUN_STEPS)
  } catch (error) {
    // The check itself will report it.
    if (isProgramError(error)) return undefined
    throw error
  }
  const name = unread()
  return name && `never reads the setting ${name}.${didYouMean(name, [...asked])}`
}
