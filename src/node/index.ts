export { importModule } from "./import-module.ts"
export { pathInPackage, startWorker } from "./installation.ts"
export { useNode } from "./node-host.ts"
export { sourceOf } from "./source.ts"
