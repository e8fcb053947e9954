import { append, obtain, present } from "./collections";

/** Groups of nodes that all reach each other, among those that `starts` reach (Tarjan's algorithm, without recursion). */
export function cyclicGroups<Node>(starts: Iterable<Node>, next: (node: Node) => readonly Node[]): Node[][] {
  const marks = new Map<Node, { order: number; low: number; open: boolean }>();
  const trail: Node[] = [];
  const groups: Node[][] = [];
  const frames: { node: Node; edges: readonly Node[]; at: number }[] = [];
  const enter = (node: Node): void => {
    marks.set(node, { order: marks.size, low: marks.size, open: true });
    trail.push(node);
    frames.push({ node, edges: next(node), at: 0 });
  };
  for (const start of starts) {
    if (!marks.has(start)) enter(start);
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const mark = present(marks.get(frame.node));
      const target = frame.edges[frame.at];
      if (target !== undefined) {
        const known = marks.get(target);
        if (!known) enter(target);
        else {
          if (known.open) mark.low = Math.min(mark.low, known.low);
          frame.at++;
        }
        continue;
      }
      frames.pop();
      if (mark.low !== mark.order) continue;
      const group = trail.splice(trail.lastIndexOf(frame.node));
      for (const member of group) present(marks.get(member)).open = false;
      if (group.length > 1 || frame.edges.includes(frame.node)) groups.push(group);
    }
  }
  return groups;
}

/** Puts items that share a key into one group, and so also those that only others join. Both keep their order. */
export function connected<Item>(items: readonly Item[], keysOf: (item: Item) => Iterable<unknown>): Item[][] {
  const leaders = items.map((_, at) => at);
  const leaderOf = (start: number): number => {
    let at = start;
    while (leaders[at] !== at) at = leaders[at] = present(leaders[present(leaders[at])]);
    return at;
  };
  const holders = new Map<unknown, number>();
  items.forEach((item, at) => {
    for (const key of keysOf(item)) leaders[leaderOf(at)] = leaderOf(obtain(holders, key, () => at));
  });
  const groups = new Map<number, Item[]>();
  items.forEach((item, at) => append(groups, leaderOf(at), item));
  return [...groups.values()];
}
