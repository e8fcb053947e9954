import { anyNode, SIDES, type Match } from "../match/types";
import { lazily, obtain, present } from "../model/collections";
import { findValue } from "../model/keys";
import { unescapeUri } from "../model/paths";
import { documentOf, slotOf, type ModelNode } from "../model/types";
import { isMoved } from "./structure";
import type { Matched } from "./types";

const PATH = /(?:#|["'\s])\/\/[^\s"'<]+/g;

/**
 * The matches that can differ. A twin has the same text everywhere, so it can only differ by a path that leads
 * to another element in some version, and that needs a name in it which has come, gone or moved.
 */
export function stirredMatches(matched: Matched): Match[] {
  const { matching } = matched;
  const names = lazily(() => unstableNames(matched));
  const verdicts = new Map<string, boolean>();
  const isUnstable = (path: string): boolean =>
    obtain(verdicts, path, () =>
      path.split("/").some((step) => names().has(unescapeUri(step.replace(/^%(.+)%$/, "$1")))),
    );
  const stirred: Match[] = [];
  const visit = (node: ModelNode): void => {
    const { start, end } = present(node.xml);
    const text = documentOf(node).text.slice(start, end);
    if (!text.includes("//") || names().size === 0 || !text.match(PATH)?.some(isUnstable)) return;
    stirred.push(matching.of(node));
    node.children.forEach(visit);
  };
  for (const match of matching.awake) {
    if (match.base?.dormant) visit(match.base);
    else stirred.push(match);
  }
  return stirred;
}

function unstableNames(matched: Matched): Set<string> {
  const names = new Set<string>();
  const nameOf = (node: ModelNode | undefined): string | undefined =>
    node &&
    (slotOf(node, "name") ?? slotOf(node, "source") ?? (node.dormant ? undefined : findValue(node, "name")?.slot))
      ?.text;
  for (const match of matched.matching.awake) {
    if (anyNode(match).kind !== "element") continue;
    if (match.base?.dormant && !SIDES.some((side) => isMoved(matched, match, side))) continue;
    const own = nameOf(match.base);
    for (const side of SIDES) {
      if (match[side] === match.base) continue;
      const other = match.base?.dormant ? own : nameOf(match[side]);
      if (own !== other || isMoved(matched, match, side))
        for (const name of [own, other]) if (name !== undefined) names.add(name);
    }
  }
  return names;
}
