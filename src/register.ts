// For `node --import waitfree/register script.ts`.

import * as nodeModule from "node:module"
import { hooksInThread } from "./loading/index.ts"

// Hooks on this thread cost far less than those on another, but Node 20 has only the latter.
const { registerHooks } = nodeModule as { registerHooks?: (hooks: unknown) => void }
if (registerHooks !== undefined) registerHooks(hooksInThread)
else nodeModule.register(new URL("./register-hooks.js", import.meta.url))
