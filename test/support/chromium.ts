import { existsSync } from "node:fs"
import { delimiter, join } from "node:path"
import { chromium } from "playwright-core"

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

export const launchChromium = () => {
  const folders = (process.env.PATH ?? "").split(delimiter)
  const found = folders.flatMap((path) => [join(path, "chromium"), join(path, "chromium-browser")]).find(existsSync)
  if (found === undefined) throw new Error("these tests need chromium on PATH")
  return chromium.launch({ executablePath: found, args: QUIET })
}
