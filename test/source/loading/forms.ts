// Forms of TypeScript and of modules. The first file of each exports, by default, the value that stands before it.

const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le")
const tsconfig = (compilerOptions) => JSON.stringify({ compilerOptions })

const DOUBLING = `const twice = (method, { kind }) => function () { return kind + 2 * method.call(this) }
const tagged = (target) => class extends target { tag = "tagged" }`

export const FORMS = {
  namespaces: [
    [1, 2, 3],
    {
      "a.ts": `class Counter {}
      namespace Counter { export const LIMIT = 1 }
      namespace A.B { export let n = 1; export const up = () => ++n }
      namespace A { export const three = () => B.n + 1 }
      export default [Counter.LIMIT, A.B.up(), A.three()]`,
    },
  ],
  "enums and parameter properties": [
    [1, "B", 4, 7],
    {
      "a.ts": `enum E { A, B }
      const enum C { X = 1 << 2 }
      class P { constructor(readonly n: number) {} }
      export default [E.B, E[1], C.X, new P(<number>7).n] satisfies unknown[]`,
    },
  ],
  "standard decorators": [
    ["method42", "tagged", 5],
    {
      "a.ts": `${DOUBLING}
      export @tagged class A { #n = 21; accessor five = 5; @twice m() { return this.#n } }
      export default [new A().m(), new A().tag, new A().five]`,
    },
  ],
  "decorators in JavaScript": [
    "method2",
    { "a.js": `${DOUBLING}\nclass A { @twice m() { return 1 } }\nexport default new A().m()` },
  ],
  "legacy decorators": [
    ["m 0", "m function"],
    {
      "a.ts": `const log = []
      const method = (_, key, { value }) => void log.push(key + " " + typeof value)
      const parameter = (_, key, index) => void log.push(key + " " + index)
      class A { @method m(@parameter x) {} }
      export default log`,
      "tsconfig.json": tsconfig({ experimentalDecorators: true }),
    },
  ],
  "fields that are assigned and not defined": [
    [],
    {
      "a.ts": "class A { x?: number }\nexport default Object.keys(new A())",
      "tsconfig.json": tsconfig({ useDefineForClassFields: false }),
    },
  ],
  using: [
    ["body", "disposed"],
    {
      "a.ts": `const log: string[] = []
      const run = () => { using _ = { [Symbol.dispose]: () => log.push("disposed") }; log.push("body") }
      run()
      export default log`,
    },
  ],
  "names that hide others": [
    ["A", "f"],
    {
      "a.ts": `export class A {}
      export function f() {}
      const inner = () => { class A {}; const f = () => 1; return [A.name, f.name] }
      export default inner()`,
    },
  ],
  tsx: [
    ["b", 1],
    {
      "a.tsx": "const h = (tag: string, props) => [tag, props.n]\nexport default <b n={1} />",
      "tsconfig.json": tsconfig({ jsx: "react", jsxFactory: "h" }),
    },
  ],
  "tsconfig paths": [
    1,
    {
      "a.ts": 'export { default } from "@lib/one"',
      "lib/one.ts": "export default 1",
      "tsconfig.json": tsconfig({ paths: { "@lib/*": ["./lib/*"] } }),
    },
  ],
  "a tsconfig that refers to another": [
    1,
    {
      "a.ts": 'export { default } from "~/one"',
      "lib/one.ts": "export default 1",
      "tsconfig.json": '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }',
      "tsconfig.app.json": tsconfig({ paths: { "~/*": ["./lib/*"] } }),
    },
  ],
  "imports that TypeScript completes": [
    ["b", "c", "d", "e"],
    {
      "a.ts": `import b from "./b"; import c from "./c.js"; import d from "./d"; import e from "./e.mjs"
      export default [b, c, d, e]`,
      "b.ts": 'export default "b"',
      "c.ts": 'export default "c"',
      "d/index.ts": 'export default "d"',
      "e.mts": 'export default "e"',
    },
  ],
  JSON: [
    [1, 1, 1, 1],
    {
      "a.ts": `import a, { n } from "./n.json"; import b from "./n.json" with { type: "json" }; import c from "./c.js"
      export default [a.n, n, b.n, c.n]`,
      "c.js": 'import c from "./n.json" assert { type: "json" }\nexport default c',
      "n.json": '{ "n": 1 }',
    },
  ],
  "types that are passed on without `type`": [
    [2, "function"],
    {
      "a.ts": 'import { n, up, read, T } from "./b.ts"\nup()\nexport default [n as T, typeof read]',
      "b.ts": `export { n, up, T } from "./c.ts"
      import { Report, read } from "waitfree"
      export { Report, read }`,
      "c.ts": 'export * from "./d.ts"',
      "d.ts": "export type T = number\nexport let n = 1\nexport const up = () => n++",
    },
  ],
  "require and __dirname beside import": [
    [true, "a.ts", "function"],
    {
      "a.ts": `import { basename, dirname } from "node:path"
      export default [dirname(__filename) === __dirname, basename(__filename), typeof require("node:os").cpus]`,
    },
  ],
  "a require of its own": [
    "function",
    {
      "a.mjs": `import { createRequire } from "node:module"
      const require = createRequire(import.meta.url)
      export default typeof require("node:os").cpus`,
    },
  ],
  "top-level await": [1, { "a.ts": "export default await Promise.resolve(1)" }],
  "module.exports in TypeScript": [1, { "a.ts": "const n: number = 1\nmodule.exports = n" }],
  "module.exports beside import": ["/", { "a.ts": 'import { posix } from "node:path"\nmodule.exports = posix.sep' }],
  "export = and import =": ["/", { "a.cts": 'import path = require("node:path")\nexport = path.posix.sep' }],
  "export in a .cts file": [1, { "a.cts": "export default 1 as number" }],
  "exports of CommonJS that cannot be guessed": [
    [1, 2],
    {
      "a.ts": 'import { a } from "./b.cjs"; import * as all from "./b.cjs"\nexport default [a, all.b]',
      "b.cjs": "module.exports = Object.freeze({ a: 1, b: 2 })",
    },
  ],
  "text that looks like an export": [
    "export A=1",
    { "a.js": 'require("node:os")\nmodule.exports = `\nexport A=1\n`.trim()' },
  ],
  "require of waitfree": ["function", { "a.cjs": 'module.exports = typeof require("waitfree").check' }],
  cycles: [
    "ab",
    {
      "a.ts": 'import { b } from "./b"\nexport function a() { return "a" }\nexport default b()',
      "b.ts": 'import { a } from "./a"\nexport const b = () => a() + "b"',
    },
  ],
  "parts of Effect": [
    [2, true],
    {
      "a.ts": `import { Option as O, pipe } from "effect"; import * as Option from "effect/Option"
      export default [pipe(1, (n) => n + 1), O.some === Option.some]`,
    },
  ],
  "a byte-order mark and a shebang": ["é", { "a.ts": '\ufeff#!/usr/bin/env node\nexport default "é"' }],
  "UTF-16": ["é", { "a.ts": utf16('export default "é" as string') }],
  "lines that end in CR": [
    "a.ts:3",
    { "a.ts": "type Gone = 1\r\rexport default /a\\.ts:\\d+/.exec(new Error().stack)[0]" },
  ],
  "lines in a stack": [
    "a.ts:4",
    {
      "a.ts": `interface Gone {
        n: number
      }
      const fail = (): Error => new Error()
      export default /a\\.ts:\\d+/.exec(fail().stack)[0]`,
    },
  ],
}

/** Vitest leaves `require` to Node, so these need the command line or the hook. */
export const REQUIRING = {
  "require.cache": [true, { "a.cjs": "module.exports = require.cache[__filename] === module" }],
  "one copy of a module that is imported and required": [
    true,
    {
      "a.ts": 'import required from "./b.cjs"; import { one } from "./c.ts"\nexport default required === one',
      "b.cjs": 'module.exports = require("./c").one',
      "c.ts": 'export { one } from "./d.js"',
      "d.ts": "export const one: object = {}",
    },
  ],
}
