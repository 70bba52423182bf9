// Imports a scenario's module, for the command line and for the workers.

import { createRequire } from "node:module"
import { fileURLToPath } from "node:url"
import { isScenario } from "../dsl/index.ts"
import { installLoader, type Ledger, PACKAGE_ROOT } from "../source/index.ts"
import { addressSpaceLeft } from "./address-space.ts"

type Exports = Record<string, unknown>

const OWN_CODE = new URL("dist/", PACKAGE_ROOT).href

const LOADER_THREADS_BYTES = 2 ** 31

/** Whether users' modules are rewritten as they are imported. It is set once, before the first. */
export const importing = { rewrites: true }

let ledger: Ledger | undefined

/** The user's files that have been imported, or have failed to compile. */
export const importedFiles = (): Array<string> => [...(ledger?.all("imported").keys() ?? [])]

/**
 * The loader is installed only now, and not for the catalogue. On Node 20 every import after that takes a trip to
 * another thread, and by now the parts of Effect that most scenarios need have been loaded.
 */
export const importModule = async (url: string): Promise<Exports> => {
  if (url.startsWith(OWN_CODE)) return import(url)
  // V8 would abort the process if it could not reserve the address space of that thread, or of the compiler's.
  const hasRoom = addressSpaceLeft() > LOADER_THREADS_BYTES
  if (!hasRoom) process.env.ESBUILD_WORKER_THREADS = "0"
  ledger ??= installLoader(importing.rewrites ? "all" : "none", hasRoom)
  const exports: Exports = hasRoom ? await import(url) : { default: createRequire(url)(fileURLToPath(url)) }
  // Node shows all of CommonJS as its default export, which may be the scenario or may hold it.
  const whole = exports.default
  return typeof whole !== "object" || isScenario(whole) ? exports : { ...exports, ...whole }
}
