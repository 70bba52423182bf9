/*
 * The nodes that an `alloc` may reuse are listed with the one freed last first. Its choice is 0 for a new node, and otherwise
 * counts along that list, so that the moves of a cycle mean the same in every lap.
 */

type Freed<Node> = ReadonlyArray<Node>

export const withFreed = <Node>(freed: Freed<Node>, node: Node): Freed<Node> =>
  freed.includes(node) ? freed : [node, ...freed]

export const withReused = <Node>(freed: Freed<Node>, node: Node | undefined): Freed<Node> =>
  node === undefined ? freed : freed.filter((other) => other !== node)

export const reusedBy = <Node>(freed: Freed<Node>, choice: number): Node | undefined => freed[choice - 1]

export const choiceToReuse = <Node>(freed: Freed<Node>, node: Node): number => 1 + freed.indexOf(node)
