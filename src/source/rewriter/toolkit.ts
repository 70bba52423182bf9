import { createRequire } from "node:module"
import type * as Parser from "@babel/parser"
import type Traverse from "@babel/traverse"
import type MagicString from "magic-string"

// These take a fifth of a second to load, which a warm cache never needs to spend.
const require = createRequire(import.meta.url)

export const parser = (): typeof Parser => require("@babel/parser")

export const traverser = (): typeof Traverse.default => require("@babel/traverse").default

export const newMagicString = (source: string): MagicString => new (require("magic-string"))(source)
