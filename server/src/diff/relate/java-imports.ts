// A name must still reach its type after some differences are accepted, so they need the imports that it rests on.
import { groupBy, present } from "../../base/collections";
import type { Match } from "../../match/types";
import { captionIn, importedName, packageIn, packageNameOf } from "../../model/references/java-scope";
import { isImport, isJava } from "../../model/references/java-types";
import { fileOf, slotOf, type ModelNode } from "../../model/types";
import { CODE } from "../../syntax/java/element";
import { otherTypesOf } from "../detect/java-names";
import type { Findings, SideFindings } from "../findings";
import type { Difference } from "../types";
import type { Link, LinkEffects } from "./links";

export function tieJavaImports(findings: Findings, effects: ReadonlyMap<Difference, LinkEffects>): void {
  for (const own of [findings.ours, findings.theirs]) {
    const differences = own.differences.filter(({ element }) => isJava(present(element.base ?? element[own.side])));
    for (const one of differences) tieToImports(findings, own, one, present(effects.get(one)));
    const comings = differences.filter((one) => one.kind !== "change" && one.kind !== "move" && isImport(nodeOf(one)));
    for (const one of comings) tieToPackages(findings, own, one);
    for (const inFile of groupBy(comings, (one) => findings.matched.matching.of(fileOf(nodeOf(one)))).values())
      tieToStars(findings, inFile);
  }
}

/** That a text needs an added import, and a deleted import its users' changes, follows from their links. */
function tieToImports(findings: Findings, own: SideFindings, difference: Difference, links: LinkEffects): void {
  const { matched } = findings;
  const importsIn = (some: readonly Link[]): Set<Match> =>
    new Set(some.map(({ target }) => target).filter((one) => isImport(present(one.base ?? one[own.side]))));
  const [gained, lost] = [importsIn(links.gained), importsIn(links.lost)];
  for (const one of gained) findings.require(difference, own.editOf(one, CODE));
  for (const one of lost) if (!gained.has(one)) findings.require(own.editOf(one, CODE), difference);
  // A name that only has another meaning gets that from its import, and from nothing else.
  for (const name of otherTypesOf(matched, difference.edits[0], own.side).flat()) {
    for (const one of name.imports.map((node) => matched.matching.of(node)))
      findings.equate(difference, own.editOf(one, CODE) ?? own.additions.get(one) ?? own.deletions.get(one));
  }
}

/** A move to another package needs the imports that now join the file and its old neighbours, and frees those of its new ones. */
function tieToPackages(findings: Findings, own: SideFindings, difference: Difference): void {
  const { matching } = findings.matched;
  const node = nodeOf(difference);
  const ends = [node, slotOf(node, CODE)?.values?.[0]?.target].map((one) => one && packageIn(one));
  const [here, there] = ends.map((one) => one && matching.of(one));
  const whenNeedless = difference.kind === "add" ? "base" : own.side;
  const [user, used] = [here?.[whenNeedless], there?.[whenNeedless]];
  if (!here || !there || !user || !used || packageNameOf(user) !== packageNameOf(used)) return;
  for (const move of [here, there].map((one) => own.editOf(one, "name"))) {
    if (difference.kind === "add") findings.require(move, difference);
    else findings.require(difference, move);
  }
}

/** Where a star takes the place of single imports, or they take its place, the old go only if the new come. */
function tieToStars(findings: Findings, inFile: readonly Difference[]): void {
  const ownerOf = (one: Difference): string => importedName(captionIn(nodeOf(one)).replace(/[^.]*$/, "*"));
  const isStar = (one: Difference): boolean => captionIn(nodeOf(one)).endsWith("*");
  for (const group of groupBy(inFile, ownerOf).values()) {
    for (const deletion of group.filter(({ kind }) => kind === "delete"))
      for (const other of group)
        if (other.kind === "add" && isStar(other) !== isStar(deletion)) findings.require(deletion, other);
  }
}

function nodeOf({ element, side }: Difference): ModelNode {
  return present(element[side] ?? element.base);
}
