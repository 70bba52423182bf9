// Refuses a variable that processes change and a property reads. The search runs each process apart and many times
// over, so the variable holds nothing that any execution would give it.

import { host, isProgramError, isRecord, ProgramError } from "../../../base/index.ts"
import { setWatcher, type Use, usesIn, type Watcher } from "../../../dsl/index.ts"
import { areSame, type Contents, contentsOf, fill, isMutable } from "../../shared/index.ts"
import { deepContentsOf, isObject, type OuterVariable, type OuterVariables, valueFrom } from "../position/index.ts"

const ignore = (): undefined => undefined

/** Runs code, and gives the variables of the processes that its rewritten functions use. */
const variablesUsedBy = (run: () => void, variables: OuterVariables): Array<readonly [OuterVariable, Use]> => {
  const used = new Map<Use, OuterVariable>()
  const outer: Watcher["outer"] = (description, _, ...getters) => {
    for (const [i, use] of usesIn(description).entries()) {
      const variable = variables.find(use, getters, i)
      if (variable !== undefined) used.set(use, variable)
    }
  }
  const was = setWatcher(new Proxy({} as Watcher, { get: (_, key) => (key === "outer" ? outer : ignore) }))
  try {
    run()
  } finally {
    setWatcher(was)
  }
  return [...used].map(([use, variable]) => [variable, use])
}

type Change = readonly [object: object, before: Contents, now: Contents]

/** The changes to those parts of a variable's value that a function may look at. */
const changesTo = ({ value, contents }: OuterVariable, { fields }: Use): Array<Change> => {
  const isByField = !fields.includes("*") && isMutable(value) && !Array.isArray(value) && isRecord(value)
  const named = (all: Contents) => all.filter((_, i) => fields.includes(all[i - (i % 2)] as string))
  const seen = isByField ? new Map(contents).set(value, named(contents.get(value) ?? [])) : contents
  return [...deepContentsOf(value, seen)].flatMap(([object, before]): Array<Change> => {
    const now = contentsOf(object)
    return areSame(before, isByField && object === value ? named(now) : now)
      ? []
      : [[object, contents.get(object) ?? [], now]]
  })
}

/** A cache only gains entries, and a test gives the same answers without them, or makes them again itself. */
const isCache = (changes: ReadonlyArray<Change>, answers: () => string): boolean => {
  const withEntries = answers()
  try {
    for (const [object, before] of changes) fill(object, before)
    if (answers() !== withEntries) return false
    const refills = changes.some(([object, before]) => !areSame(contentsOf(object), before))
    return (
      refills ||
      changes.every(([, before, now]) => before.every((item, i) => item === undefined || Object.is(item, now[i])))
    )
  } catch (error) {
    if (isProgramError(error)) return false
    throw error
  } finally {
    for (const [object, , now] of changes) fill(object, now)
  }
}

/** `answers` runs the property on some states. */
export const assertReadsNoProcessVariable = (
  property: string,
  answers: () => string,
  variables: OuterVariables,
): void => {
  for (const [variable, use] of variablesUsedBy(answers, variables)) {
    const isSetOnce = (variable.value ?? null) === null && isObject(valueFrom(variable.get))
    const isReassigned = use.writer !== "here" && !isSetOnce && !Object.is(valueFrom(variable.get), variable.value)
    const changes = changesTo(variable, use)
    if (!isReassigned && (changes.length === 0 || isCache(changes, answers))) continue
    const { line } = variable.use
    const { name } = variable.use.name === "this" ? use : variable.use
    const user = host.sourceOf(variable.site)
    const where = user === undefined ? `line ${line}` : `${user.file}:${line}`
    throw new ProgramError({
      message:
        `property ${property}: it reads ${name} (${where}), a variable that a process changes. A property can see only ` +
        "results and registers: keep it in a register, or return it from the process",
    })
  }
}
