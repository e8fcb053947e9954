// Texts of several lines, which both sides may edit in different places.
import { commonSubsequence } from "../../base/sequence";
import type { Match } from "../../match/types";
import { slotOf, type Feature } from "../../model/types";
import type { Lines, Region } from "../types";
import { itemRegions } from "./list-items";

/** Splits a text that both sides changed into the regions that each changed. Undefined for a single line. */
export function linesOf(match: Match, feature: Feature): Lines | undefined {
  if (match.base === match.ours || feature.rule.atomic) return undefined;
  const [base, ours, theirs] = [match.base, match.ours, match.theirs].map((node) => {
    const slot = node?.kind === "note" ? undefined : node && slotOf(node, feature.name);
    return slot?.values ? undefined : slot?.text;
  });
  if (base === undefined || ours === undefined || theirs === undefined) return undefined;
  if (ours === base || theirs === base || ours === theirs) return undefined;
  const { separator } = (match.base?.kind === "value" ? match.base.feature : feature).rule;
  const items = separator && itemRegions({ base, ours, theirs }, separator);
  if (items) return { match, feature, ending: separator, regions: items };
  if (!base.includes("\n")) return undefined;
  // With a line end after the last line too, appending a line does not change the one before it.
  const split = (text: string): string[] => `${text}\n`.split(/(?<=\n)/);
  return { match, feature, ending: "\n", regions: regionsOf(split(base), split(ours), split(theirs)) };
}

export function joinRegions(texts: readonly string[], ending: string): string {
  return texts.join("").slice(0, -ending.length);
}

/** As diff3 does: a line that all versions share ends a region. Each region keeps all three, so it can be reverted. */
function regionsOf(base: readonly string[], ours: readonly string[], theirs: readonly string[]): Region[] {
  const [inOurs, inTheirs] = [new Map(commonSubsequence(base, ours)), new Map(commonSubsequence(base, theirs))];
  inOurs.set(base.length, ours.length);
  inTheirs.set(base.length, theirs.length);
  const regions: Region[] = [];
  let from = { base: 0, ours: 0, theirs: 0 };
  for (let at = 0; at <= base.length; at++) {
    const [oursAt, theirsAt] = [inOurs.get(at), inTheirs.get(at)];
    if (oursAt === undefined || theirsAt === undefined) continue;
    const line = base[at] ?? "";
    regions.push(
      {
        base: base.slice(from.base, at).join(""),
        ours: ours.slice(from.ours, oursAt).join(""),
        theirs: theirs.slice(from.theirs, theirsAt).join(""),
      },
      { base: line, ours: line, theirs: line },
    );
    from = { base: at + 1, ours: oursAt + 1, theirs: theirsAt + 1 };
  }
  return regions;
}
