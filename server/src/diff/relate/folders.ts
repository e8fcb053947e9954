// Ties files to what owns their folder and to what lists them, and finds where the sides disagree about folders.
import { isDefined, present } from "../../base/collections";
import { foldersAround } from "../../base/paths";
import { opposite, SIDES, type Match, type Side, type Version } from "../../match/types";
import { folderRuleOf, listingsOf, placeOf } from "../../model/folders";
import { contentOf, fileOf, type ModelNode } from "../../model/types";
import type { Findings } from "../findings";
import type { Difference } from "../types";

export function tieFolders(findings: Findings): void {
  const { sides, threeWay } = findings.matched;
  if (!Object.values(sides).some(({ root }) => root.children[0]?.file?.inSet)) return;
  for (const side of SIDES) {
    if (findings[side].differences.length === 0) continue;
    for (const version of ["base", side] as const) {
      for (const file of sides[version].root.children) {
        tieToOwner(findings, side, version, file);
        tieToListed(findings, side, version, file);
      }
    }
    if (threeWay) findPathConflicts(findings, side);
    findFolderCycles(findings, side);
  }
}

/** What brings nodes into a side, or takes them out of the base. */
function existenceIn(findings: Findings, side: Side, version: Version): ReadonlyMap<Match, Difference> {
  return version === "base" ? findings[side].deletions : findings[side].additions;
}

/** A file needs its owner. Unless that merely holds its files, they also come and go together. */
function tieToOwner(findings: Findings, side: Side, version: Version, node: ModelNode): void {
  const place = placeOf(node);
  if (!place) return;
  const { matching } = findings.matched;
  const [file, owner] = [matching.of(node), matching.of(place.owner)];
  const [own, other] = [existenceIn(findings, side, version), existenceIn(findings, opposite(side), version)];
  if (!own.has(owner)) return;
  const rename = findings[side].renames.get(file);
  const step = own.get(file) ?? rename;
  if (folderRuleOf(present(place.owner.file))?.holds === undefined) findings.equate(own.get(owner), own.get(file));
  if (version !== "base") findings.require(step, own.get(owner), other.get(owner));
  else if (step) findings.require(own.get(owner), step, other.get(file), findings[opposite(side)].renames.get(file));
}

/** An entry comes and goes with the file that it lists, or with its move. So does that file's link to its owner. */
function tieToListed(findings: Findings, side: Side, version: Version, node: ModelNode): void {
  const { matching } = findings.matched;
  const { renames, edits } = findings[side];
  const existence = existenceIn(findings, side, version);
  const fileNamedBy = (value: ModelNode): ModelNode | undefined => {
    const target = value.kind === "value" ? contentOf(value)?.values?.[0]?.target : undefined;
    return target && fileOf(target);
  };
  for (const listing of listingsOf(node)) {
    const [entry, listed] = [existence.get(matching.of(listing.node)), fileNamedBy(listing.node)];
    if (entry && listed) findings.equate(entry, existence.get(matching.of(listed)) ?? renames.get(matching.of(listed)));
  }
  const move = renames.get(matching.of(node));
  const owner = move && placeOf(node)?.owner;
  for (const value of owner ? node.children.flatMap(({ children }) => children) : []) {
    if (fileNamedBy(value) === owner)
      findings.equate(move, existence.get(matching.of(value)) ?? edits.get(matching.of(value))?.[0]);
  }
}

/** A file comes into a folder that the other side deleted, to a place that it filled, or under a path that it made a file. */
function findPathConflicts(findings: Findings, side: Side): void {
  const { matching } = findings.matched;
  const other = findings[opposite(side)];
  const rivals = [...arrivalsOf(findings, other.side)];
  const spotOf = (node: ModelNode): string | undefined => {
    const place = placeOf(node);
    return place && `${matching.of(place.owner).index} ${place.rest}`;
  };
  const byPath = new Map(rivals.map(([node, difference]) => [node.file?.path, difference]));
  const bySpot = new Map(rivals.map(([node]) => [spotOf(node), node]));
  for (const [node, difference] of arrivalsOf(findings, side)) {
    const oppose = (cause: "deletion" | "duplicate", rival: Difference | undefined): void =>
      findings.conflict(cause, rival ? [rival, difference] : []);
    const { path } = present(node.file);
    for (const folder of foldersAround(path)) oppose("duplicate", byPath.get(folder.slice(0, -1)));
    const place = placeOf(node);
    if (!place) continue;
    oppose("deletion", other.deletions.get(matching.of(place.owner)));
    const rival = bySpot.get(spotOf(node));
    if (rival && rival.file?.path !== path && matching.of(rival) !== matching.of(node))
      oppose("duplicate", byPath.get(rival.file?.path));
  }
}

/** The files that a side has added or moved. */
function arrivalsOf(findings: Findings, side: Side): Map<ModelNode, Difference> {
  const { matching, sides } = findings.matched;
  const arrivals = new Map<ModelNode, Difference>();
  for (const node of sides[side].root.children) {
    const difference = findings[side].additions.get(matching.of(node)) ?? findings[side].renames.get(matching.of(node));
    if (difference) arrivals.set(node, difference);
  }
  return arrivals;
}

/** No folder may end up within itself, by the moves of both sides or by half of one side's. */
function findFolderCycles(findings: Findings, side: Side): void {
  const { matching } = findings.matched;
  /** The files on the way up from a file that the side moved, if that leads back to it. */
  const cycleFrom = (start: Match, movers: readonly Side[]): Match[] => {
    const way = new Set([start]);
    for (const file of way) {
      const mover = file === start ? side : movers.find((one) => findings[one].renames.has(file));
      const owner = placeOf(file[mover ?? "base"] ?? file[side] ?? file[opposite(side)])?.owner;
      if (owner && matching.of(fileOf(owner)) === start) return [...way];
      if (owner) way.add(matching.of(fileOf(owner)));
    }
    return [];
  };
  const movesOf = (files: readonly Match[], one: Side): Difference[] =>
    files.map((file) => findings[one].renames.get(file)).filter(isDefined);
  for (const [file, move] of findings[side].renames) {
    findings.require(move, ...movesOf(cycleFrom(file, []).slice(1), side));
    const cycle = cycleFrom(file, [side, opposite(side)]);
    findings.conflict("containment", [...movesOf(cycle, side), ...movesOf(cycle, opposite(side))]);
  }
}
