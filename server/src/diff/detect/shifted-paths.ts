import { lazily, obtain, present } from "../../base/collections";
import { unescapeUri } from "../../base/paths";
import { anyNode, SIDES, type Match } from "../../match/types";
import { findValue } from "../../model/keys";
import { mayHavePaths } from "../../model/references/paths";
import { childAround, skipsAnything, skipsBelow } from "../../model/skipping";
import { documentOf, slotOf, type ModelNode } from "../../model/types";
import type { Matched } from "../types";
import { isMoved } from "./structure";

const PATH = /["'#\s>]\/\/[^\s"'<]+/g;
/** In a format with dotted names: the text of an element, if it may be one. */
const DOTTED = />[\w\u0080-\uFFFF.&#;]+(?=<\/)/g;

/**
 * A skipped node has the same text in all versions, so it can only differ by a path that leads to another element in some
 * version, and that needs a name in it which has come, gone or moved. These are the matches around such paths.
 */
export function matchesWithShiftedPaths(matched: Matched): ReadonlySet<Match> {
  const { matching } = matched;
  const names = lazily(() => unstableNames(matched));
  const verdicts = new Map<string, boolean>();
  // An escape hides the name that it stands in.
  const isUnstable = (path: string): boolean =>
    obtain(verdicts, path, () => path.includes("&") || namesIn(path).some((name) => names().has(name)));
  const withShiftedPaths = new Set<Match>();
  for (const file of skipsAnything(matched.sides.base) ? matched.sides.base.root.children : []) {
    const { text } = documentOf(file);
    const isDotted = file.file?.formats.some(({ dottedNames }) => dottedNames) === true;
    if (isDotted ? !skipsBelow(file) : !mayHavePaths(documentOf(file))) continue;
    for (const { 0: path, index } of text.matchAll(isDotted ? DOTTED : PATH)) {
      if (names().size === 0) return withShiftedPaths;
      if (!isUnstable(path)) continue;
      for (let node = childAround(file, index); node && index < present(node.xml).end; node = childAround(node, index))
        if (node.skipsSlots) withShiftedPaths.add(matching.of(node));
    }
  }
  return withShiftedPaths;
}

/** The steps of what `PATH` or `DOTTED` has found. */
function namesIn(path: string): string[] {
  return path
    .split(path.startsWith(">") && !path.includes("/") ? /[>.]/ : "/")
    .map((step) => unescapeUri(step.startsWith("%") ? step.replace(/^%(.+)%$/, "$1") : step));
}

function unstableNames(matched: Matched): Set<string> {
  const names = new Set<string>();
  const nameOf = (node: ModelNode | undefined): string | undefined =>
    node &&
    (slotOf(node, "name") ?? slotOf(node, "source") ?? (node.extent > 1 ? findValue(node, "name")?.slot : undefined))
      ?.text;
  const sides = matched.threeWay ? SIDES : (["theirs"] as const);
  for (const side of sides) {
    matched.matching.mayDiffer.forEach((match) => {
      if (anyNode(match).kind !== "element" || match.base?.skipsSlots) return;
      const own = nameOf(match.base);
      const other = nameOf(match[side]);
      if (own !== other || isMoved(matched, match, side))
        for (const name of [own, other]) if (name !== undefined) names.add(name);
    });
  }
  return names;
}
