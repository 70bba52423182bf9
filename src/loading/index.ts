export { cacheFolder } from "./cache.ts"
export { completed, hooksInThread, loadUserCode } from "./hooks.ts"
export { IS_SOURCE, isLibrary, isUserCode, ownFolderOf, PACKAGE_ROOT, pathInPackage } from "./installation.ts"
export { encodingOf, readSource } from "./text.ts"
