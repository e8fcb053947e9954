// Which differences need which others.
import { append, present } from "../../base/collections";
import { opposite, type Match } from "../../match/types";
import { fileOf, isPart, isWrapper, type Value } from "../../model/types";
import { prefixOf } from "../../syntax/xml/tree";
import { featureIn } from "../detect/classify";
import { coveredBy, parentIn } from "../detect/structure";
import type { Findings, SideFindings } from "../findings";
import type { Difference, Edit } from "../types";
import type { LinkEffects } from "./links";

/** Records what each difference needs for the model to stay whole. */
export function findRequirements(findings: Findings, effects: ReadonlyMap<Difference, LinkEffects>): void {
  const losers = new Map<Value, Difference[]>();
  for (const [difference, { lost }] of findings.matched.threeWay ? effects : [])
    for (const { value } of lost) append(losers, value, difference);

  for (const [difference, { gained, lost }] of effects) {
    const own = findings[difference.side];
    const other = findings[opposite(difference.side)];
    for (const { target } of gained) {
      if (!target.base) findings.require(difference, own.additions.get(target), other.additions.get(target));
      else
        for (const rescued of rescuedAround(findings, other, target))
          findings.require(difference, own.moves.get(rescued));
    }
    for (const { target, value } of lost) {
      if (!own.deletions.has(target)) continue;
      const others = losers.get(value)?.filter(({ side }) => side !== difference.side) ?? [];
      for (const deletion of deletionsOf(own, target)) findings.require(deletion, difference, ...others);
    }
    for (const edit of difference.edits) requirePlace(findings, difference, edit);
  }
  for (const own of [findings.ours, findings.theirs]) {
    for (const [match, differences] of own.edits) requireType(findings, own, match, differences);
    requireRoots(findings, own);
  }
}

function requirePlace(findings: Findings, difference: Difference, { kind, match }: Edit): void {
  const { matched } = findings;
  const { side } = difference;
  const [own, other] = [findings[side], findings[opposite(side)]];
  if (kind === "insert" || kind === "move") {
    const parent = present(parentIn(matched, match, side));
    if (!parent.base) findings.require(difference, own.additions.get(parent), other.additions.get(parent));
    else
      for (const rescued of rescuedAround(findings, other, parent))
        findings.require(difference, own.moves.get(rescued));
  }
  if (kind === "move" || (kind === "remove" && isWrapper(present(match.base?.parent)))) {
    for (const deletion of deletionsOf(own, present(parentIn(matched, match, "base")))) {
      findings.require(deletion, difference, other.moves.get(match), other.deletions.get(match));
    }
  }
}

/** Every deletion of a side that would take a node with it. */
function deletionsOf(own: SideFindings, match: Match): Difference[] {
  const deletions: Difference[] = [];
  for (let deletion = own.deletions.get(match); deletion && !deletions.includes(deletion);) {
    deletions.push(deletion);
    const around = own.rescued.get(deletion.edits[0].match);
    deletion = around && own.deletions.get(around);
  }
  return deletions;
}

/** The node, or its ancestor, that only a move saves from a deletion by `deleter`. */
function rescuedAround({ matched }: Findings, deleter: SideFindings, match: Match): Match[] {
  const top = deleter.deletions.get(match)?.edits[0].match;
  return top && deleter.rescued.has(top) && parentIn(matched, top, "base") ? [top] : [];
}

/** A feature that only one of the two types has comes or goes with the type. */
function requireType(findings: Findings, own: SideFindings, match: Match, edits: readonly Difference[]): void {
  const retyping = edits.find(isRetyping);
  const [from, to] = [match.base, match[own.side]];
  if (!retyping || !from || !to || from.type === to.type) return;
  for (const [difference, feature] of ownEdits(findings, own, match)) {
    if (!from.type.allows(feature)) findings.require(difference, retyping);
    if (!to.type.allows(feature)) findings.require(retyping, difference);
  }
}

export function isRetyping({ edits, folded }: Difference): boolean {
  const edit = edits[0];
  if (folded) return false;
  if (edit.kind === "slot") return edit.feature.role === "type" && !isPart(present(edit.match.base));
  return edit.kind === "tag";
}

/** A side's differences in an element's own features, each with the feature's name. */
export function ownEdits({ matched }: Findings, own: SideFindings, match: Match): [Difference, string][] {
  const found: [Difference, string][] = [];
  for (const edit of own.edits.get(match) ?? []) {
    if (!isRetyping(edit)) found.push([edit, featureIn(edit.edits[0], own.side).name]);
  }
  for (const node of [match.base, match[own.side]].flatMap((version) => version?.children ?? [])) {
    const child = matched.matching.of(node);
    const difference = own.additions.get(child) ?? own.deletions.get(child) ?? own.moves.get(child);
    if (difference && node.kind !== "note") found.push([difference, node.feature.name]);
  }
  return found.filter(([, feature]) => !/^(#|xmi:|xsi:)/.test(feature));
}

/** A file has one root element, and what is new in it is written in its side's version of each namespace. */
function requireRoots(findings: Findings, own: SideFindings): void {
  const { matching, namespaces } = findings.matched;
  const other = findings[opposite(own.side)];
  const upgrades = new Map<Match, Difference>();
  const locations = new Map<string, Difference[]>();
  for (const file of matching.root.base?.children.map((node) => matching.of(node)) ?? []) {
    const roots = [file.base, file[own.side]].flatMap(
      (node) => node?.children.filter(({ kind }) => kind === "element") ?? [],
    );
    const matches = [...new Set(roots.map((node) => matching.of(node)))];
    const edits = matches.flatMap((match) => own.edits.get(match) ?? []);
    const editsOf = (name: string): Difference[] =>
      edits.filter(({ edits }) => featureIn(edits[0], own.side).name === name);
    const [swap, ...rest] = matches.flatMap(
      (match) => own.additions.get(match) ?? own.deletions.get(match) ?? own.moves.get(match) ?? [],
    );
    const [upgrade] = own.edits.get(file) ?? [];
    for (const difference of rest) findings.equate(swap, difference);
    for (const edit of editsOf("xmi:version")) findings.equate(upgrade, edit);
    if (upgrade) upgrades.set(file, upgrade);
    for (const difference of editsOf("xsi:schemaLocation")) {
      const [edit] = difference.edits;
      const uri = edit.kind === "item" && edit.action === "insert" && edit.item[own.side]?.text.split(" ")[0];
      if (uri) append(locations, namespaces.keyOf(uri, ""), difference);
    }
  }
  if (upgrades.size + locations.size === 0) return;
  for (const difference of own.differences) {
    for (const edit of difference.edits) {
      if (edit.kind !== "insert" && !isRetyping(difference)) continue;
      const nodes = (edit.kind === "insert" ? coveredBy(findings.matched, edit, own.side) : [edit.match]).map((match) =>
        present(match[own.side]),
      );
      const file = matching.of(fileOf(present(nodes[0])));
      const keys = new Set(
        nodes.flatMap((node) => (isWrapper(node) ? [] : [node.type.namespace, prefixOf(node.feature.name)])),
      );
      keys.delete("");
      for (const key of keys) for (const edit of locations.get(key) ?? []) findings.require(difference, edit);
      const upgrade = upgrades.get(file);
      if (upgrade && keys.size) findings.require(difference, upgrade, other.edits.get(file)?.[0]);
    }
  }
}
