/**
 * The files that can matter to a check and are not rewritten, each with the reason. The loader and the plugin, which
 * share no module with the checker, leave them in a global variable.
 */
export const skippedFiles = (): ReadonlyMap<string, string> =>
  (globalThis as { $waitfreeSkipped?: ReadonlyMap<string, string> }).$waitfreeSkipped ?? new Map()
