import { present } from "../../base/collections";
import { foldersAround } from "../../base/paths";
import { opposite, SIDES, type Match, type Side } from "../../match/types";
import { movedPath, ownedFolder } from "../../model/folders";
import type { ModelNode } from "../../model/types";
import type { Findings } from "../findings";
import type { Difference } from "../types";

/** The files in a folder come, go and move with the model that owns it, and no path is both a file and a folder. */
export function tieFolders(findings: Findings): void {
  if (!findings.matched.sides.base.root.children[0]?.file?.inSet) return;
  for (const side of SIDES) {
    if (findings[side].differences.length === 0) continue;
    tieToOwners(findings, side);
    if (findings.matched.threeWay) findPathConflicts(findings, side);
  }
}

const pathOf = ({ file }: ModelNode): string => present(file).path;

function tieToOwners(findings: Findings, side: Side): void {
  const { matching, sides } = findings.matched;
  const { additions, deletions, renames } = findings[side];
  for (const [version, existence] of [
    ["base", deletions],
    [side, additions],
  ] as const) {
    const owners = ownersIn(findings, sides[version].root);
    for (const node of owners.size ? sides[version].root.children : []) {
      const file = matching.of(node);
      for (const owner of foldersAround(pathOf(node)).flatMap((folder) => owners.get(folder) ?? [])) {
        findings.equate(existence.get(owner), existence.get(file));
        const [from, to] = [owner.base, owner[side]].map(ownedFolder);
        if (from === to || !to) continue;
        if (file[side] && pathOf(file[side]).startsWith(to) && file.base)
          findings.equate(renames.get(owner), renames.get(file));
      }
    }
  }
}

function findPathConflicts(findings: Findings, side: Side): void {
  const { sides } = findings.matched;
  const other = findings[opposite(side)];
  const owners = ownersIn(findings, sides.base.root);
  const rivals = newPaths(findings, other.side);
  const moves = new Map([...owners].map(([folder, owner]) => [folder, ownedFolder(owner[other.side]) ?? folder]));
  for (const [path, difference] of newPaths(findings, side)) {
    const oppose = (cause: "deletion" | "duplicate", rival: Difference | undefined): void =>
      findings.conflict(cause, rival ? [rival, difference] : []);
    for (const folder of foldersAround(path)) {
      const owner = owners.get(folder);
      oppose("deletion", owner && other.deletions.get(owner));
      oppose("duplicate", rivals.get(folder.slice(0, -1)));
    }
    if (movedPath(path, moves) !== path) oppose("duplicate", rivals.get(movedPath(path, moves)));
  }
}

function ownersIn({ matched }: Findings, root: ModelNode): Map<string, Match> {
  const owners = new Map<string, Match>();
  for (const node of root.children) {
    const folder = ownedFolder(node);
    if (folder) owners.set(folder, matched.matching.of(node));
  }
  return owners;
}

/** The paths that a side has given to new or renamed files. */
function newPaths(findings: Findings, side: Side): Map<string, Difference> {
  const { matching, sides } = findings.matched;
  const paths = new Map<string, Difference>();
  for (const node of sides[side].root.children) {
    const difference = findings[side].additions.get(matching.of(node)) ?? findings[side].renames.get(matching.of(node));
    if (difference) paths.set(pathOf(node), difference);
  }
  return paths;
}
