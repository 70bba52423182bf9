// Puts the loader between this thread and its modules, by whatever means the runtime has.

import nodeModule from "node:module"
import { MessageChannel, type MessagePort } from "node:worker_threads"
import { type Bun, hookBun } from "./bun-hooks.ts"
import { shownPath } from "./folders.ts"
import { type ImportHooks, importHooks } from "./import-hooks.ts"
import { IS_SOURCE, PACKAGE_ROOT } from "./installation.ts"
import { Ledger } from "./ledger.ts"
import { Loader, type LoaderOptions } from "./loader.ts"
import { hookRequire } from "./require-hooks.ts"

/** What a thread of hooks is started with. */
export interface HooksData {
  readonly options: LoaderOptions
  readonly port: MessagePort
}

const HOOKS = new URL(IS_SOURCE ? "src/register-hooks.ts" : "dist/register-hooks.js", PACKAGE_ROOT)

const realm = globalThis as { Bun?: Bun; $waitfreeSkipped?: Map<string, string> }

/** Verdicts read the skipped files from a global variable, which the plugin and other loaders add to as well. */
const publishSkipped = (ledger: Ledger): void => {
  const earlier = Object.getOwnPropertyDescriptor(realm, "$waitfreeSkipped")
  const all = new Map<string, string>()
  const get = () => {
    for (const [file, why] of earlier?.get?.() ?? earlier?.value ?? []) all.set(file, why)
    for (const [file, why] of ledger.all("skipped")) all.set(shownPath(file), why)
    return all
  }
  Object.defineProperty(realm, "$waitfreeSkipped", { get, configurable: true })
}

/** Without `mayStartThread`, Node 20 gets the loader only for `require`. */
export const installLoader = (rewrites: LoaderOptions["rewrites"], mayStartThread = true): Ledger => {
  // Hooks on this thread cost far less than those on another, but Node 20 has only the latter.
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: ImportHooks) => void }
  const options = { rewrites, canRequireModules: registerHooks !== undefined }
  const channel =
    registerHooks === undefined && realm.Bun === undefined && mayStartThread ? new MessageChannel() : undefined
  const loader = new Loader(options, new Ledger(channel?.port1))
  publishSkipped(loader.ledger)
  if (realm.Bun !== undefined) {
    hookBun(realm.Bun, loader)
    return loader.ledger
  }
  hookRequire(loader)
  // The loader turns them on when it first compiles a file, but it cannot do so from another thread.
  if (channel !== undefined) process.setSourceMapsEnabled(true)
  if (channel === undefined) registerHooks?.(importHooks(loader))
  else nodeModule.register<HooksData>(HOOKS, { data: { options, port: channel.port2 }, transferList: [channel.port2] })
  return loader.ledger
}

/** The hooks for a thread that serves another's imports. */
export const hooksFor = ({ options, port }: HooksData): ImportHooks =>
  importHooks(new Loader(options, new Ledger(port)))
