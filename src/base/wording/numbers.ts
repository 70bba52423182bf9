/** With commas between thousands. `toLocaleString` would first take a tenth of a second to load its tables. */
export const number = (count: number): string => String(count).replace(/(?<!\.\d*)\B(?=(\d{3})+(?!\d))/g, ",")

export const plural = (count: number, noun: string): string =>
  `${number(count)} ${noun}${count === 1 ? "" : noun.endsWith("s") ? "es" : "s"}`
