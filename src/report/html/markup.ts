/** Text that is already HTML. Anything else that reaches a page is escaped. */
export class Markup {
  readonly text: string
  constructor(text: string) {
    this.text = text
  }
}

/** `false` and `undefined` leave nothing, so that `condition && html` works. */
export type Content = Markup | string | number | false | undefined | ReadonlyArray<Content>

const textOf = (content: Content): string => {
  if (content === false || content === undefined) return ""
  if (content instanceof Markup) return content.text
  if (typeof content === "object") return content.map(textOf).join("")
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
}

/**
 * A template whose holes are safe in text and in quoted attributes. A line break in the template itself vanishes with
 * its indentation, so break lines only between elements.
 */
export const html = (template: TemplateStringsArray, ...holes: ReadonlyArray<Content>): Markup =>
  new Markup(template.map((part, index) => part.replace(/\n\s*/g, "") + textOf(holes[index])).join(""))

export const table = (name: string, headings: ReadonlyArray<string>, rows: Content): Markup =>
  html`<table class="${name}">
    <thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
    <tbody>${rows}</tbody>
  </table>`

export const cells = (...contents: ReadonlyArray<Content>): Content => contents.map((cell) => html`<td>${cell}</td>`)
