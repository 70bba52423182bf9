// Which files can matter to a check: those that lead to waitfree through their imports, and all that those import.

import { memoized } from "./folders.ts"
import { formatOf } from "./format.ts"
import { ownFolderOf } from "./installation.ts"
import { type Outline, outlineOf } from "./outline.ts"
import { isRewritable, namesWaitfree } from "./packages.ts"
import { localFile, requiredFile } from "./resolution.ts"
import { readSource } from "./text.ts"

/** `matters`: a check may run its code. `required`: a `require` loads it, or loads a file that cannot load without it. */
export type Mark = "matters" | "required"

interface Vertex {
  readonly file: string
  /** What it imports, each with whether that is only by a call of `import`. */
  readonly imports: Map<Vertex, boolean>
  readonly importers: Set<Vertex>
  readonly marks: Set<Mark>
  outline?: Outline
  isRead: boolean
  leadsToWaitfree: boolean
}

const passes = (mark: Mark, isDeferred: boolean): boolean => mark === "matters" || !isDeferred

/**
 * A file has to be judged before its imports are loaded, so the graph reads ahead: all that a file leads to is read
 * when it is first asked about. Marks are only ever added, and so each edge is followed a few times in all.
 */
export class ImportGraph {
  /** Replaces the aliases of a bundler. */
  unalias: (specifier: string) => string = (specifier) => specifier
  private readonly onMark: (file: string, mark: Mark) => void
  private readonly vertexOf = memoized(
    (file: string): Vertex => ({
      file,
      imports: new Map(),
      importers: new Set(),
      marks: new Set(),
      isRead: false,
      leadsToWaitfree: false,
    }),
  )

  constructor(onMark: (file: string, mark: Mark) => void) {
    this.onMark = onMark
  }

  has(file: string, mark: Mark): boolean {
    return this.explored(file).marks.has(mark)
  }

  /** Gives nothing for a file that is not to be rewritten, or has a syntax error. */
  outlineOf(file: string): Outline | undefined {
    return this.explored(file).outline
  }

  /** The rewritable file that an import means, as far as that can be told without running anything. */
  targetOf(specifier: string, importer: string): string | undefined {
    const file = this.fileFor(this.unalias(specifier), importer)
    return file !== undefined && isRewritable(file) ? file : undefined
  }

  mark(file: string, mark: Mark): void {
    if (isRewritable(file)) this.spread(this.explored(file), mark)
  }

  /** Takes in the imports of a file as it is now. */
  read(file: string, source?: string): void {
    const vertex = this.vertexOf(file)
    vertex.isRead = true
    try {
      vertex.outline = outlineOf(file, source ?? readSource(file))
    } catch {
      // The error is for whoever loads the file to report, and perhaps nobody will.
      vertex.outline = undefined
      return
    }
    const { imports, deferred, requires } = vertex.outline
    const eager = new Set([...imports.map(([specifier]) => specifier), ...requires])
    const isCommonJs = formatOf(file, vertex.outline) === "commonjs"
    for (const written of new Set([...eager, ...deferred])) {
      const specifier = this.unalias(written)
      if (namesWaitfree(specifier, file)) this.lead(vertex)
      const target = this.fileFor(specifier, file)
      if (target === undefined) continue
      if (!specifier.startsWith("waitfree") && ownFolderOf(target) !== undefined) this.lead(vertex)
      if (!isRewritable(target)) continue
      this.link(vertex, this.explored(target), !eager.has(written))
      if (isCommonJs ? eager.has(written) : requires.includes(written)) this.mark(target, "required")
    }
  }

  private fileFor(specifier: string, importer: string): string | undefined {
    return localFile(specifier, importer) ?? requiredFile(specifier, importer)
  }

  private explored(file: string): Vertex {
    const vertex = this.vertexOf(file)
    if (!vertex.isRead && isRewritable(file)) this.read(file)
    return vertex
  }

  private link(importer: Vertex, imported: Vertex, isDeferred: boolean): void {
    importer.imports.set(imported, isDeferred && importer.imports.get(imported) !== false)
    imported.importers.add(importer)
    if (imported.leadsToWaitfree) this.lead(importer)
    for (const mark of importer.marks) if (passes(mark, isDeferred)) this.spread(imported, mark)
  }

  private lead(vertex: Vertex): void {
    if (vertex.leadsToWaitfree) return
    vertex.leadsToWaitfree = true
    this.spread(vertex, "matters")
    for (const importer of vertex.importers) this.lead(importer)
  }

  private spread(vertex: Vertex, mark: Mark): void {
    if (vertex.marks.has(mark)) return
    vertex.marks.add(mark)
    this.onMark(vertex.file, mark)
    for (const [imported, isDeferred] of vertex.imports) if (passes(mark, isDeferred)) this.spread(imported, mark)
  }
}
