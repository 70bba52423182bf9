import { cpSync, existsSync, readFileSync } from "node:fs"
import { pathToFileURL } from "node:url"
import { expect, it } from "vitest"
import { exec, folder, ROOT } from "./support/cli.ts"

const succeeds = async (file, args, place) => {
  const result = await exec(file, args, place)
  expect(result.code, result.stdout + result.stderr).toBe(0)
  return result.stdout
}

/** A repository that holds the files of this checkout, without anything installed or built. */
const freshClone = async (place) => {
  const files = (await succeeds("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {})).split(
    "\0",
  )
  for (const file of files.filter((name) => name !== "" && existsSync(ROOT + name)))
    cpSync(ROOT + file, place.path(file))
  await succeeds(
    "sh",
    ["-c", "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test"],
    place,
  )
  return place
}

const [forPack, forGit, packUser, gitUser] = [folder(), folder(), folder(), folder()]

const worksIn = async (user, spec) => {
  await succeeds("npm", ["init", "-y"], user)
  await succeeds("npm", ["install", spec, "effect@4", "vitest@4.1"], user)
  for (const name of ["lost-update.ts", "lost-update.test.ts"])
    user.write(name, readFileSync(`${ROOT}examples/${name}`))
  expect(await succeeds("npx", ["vitest", "run"], { ...user, env: { NO_COLOR: "1" } })).toContain("3 passed")
  expect(await succeeds("npx", ["--no", "waitfree", "check", "splitter"], user)).toContain("splitter: verified")
  expect((await exec("npx", ["--no", "waitfree", "check", "lost-update.ts", "--with", "threads"], user)).code).toBe(1)
}

it("runs the README's first command in a fresh clone, and installs from npm pack", async () => {
  await freshClone(forPack)
  const [, command] = /```sh\n(.*)/.exec(readFileSync(`${ROOT}README.md`, "utf8"))
  expect(await succeeds("sh", ["-c", command], forPack)).toContain("wait-free")
  await succeeds("npm", ["pack", "--pack-destination", packUser.cwd], forPack)
  await worksIn(packUser, `./waitfree-${JSON.parse(readFileSync(`${ROOT}package.json`, "utf8")).version}.tgz`)
})

it("installs from a git URL", async () => {
  await worksIn(gitUser, `git+${pathToFileURL((await freshClone(forGit)).cwd)}`)
})
