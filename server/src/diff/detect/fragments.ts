// Elements that move to another file.
import { obtain, present } from "../../base/collections";
import { SIDES, type Match, type Side } from "../../match/types";
import { follow } from "../../model/feature-paths";
import { findName } from "../../model/keys";
import { rootsOf } from "../../model/references/resolver";
import { fileOf, fragmentOf, isRoot, type ModelNode } from "../../model/types";
import type { Findings } from "../findings";
import type { Edit, Matched } from "../types";
import { featureIn, type Group } from "./classify";
import { isMoved, parentIn } from "./structure";

const ROOT_ONLY = ["xmi:version", "xsi:schemaLocation", "xsi:type", "xmi:type"];

/**
 * Gathers what makes up the move of a root from one file to another, as when a fragment is split out or folded back:
 * the move, the file that comes or goes with it, the link that stands in its place, and what only a root has.
 */
export class Relocations {
  private readonly groups = new Map<string, { side: Side; edits: Group }>();

  constructor(private readonly matched: Matched) {}

  get found(): Iterable<{ side: Side; edits: Group }> {
    return this.groups.values();
  }

  /** Returns whether the edit is one of these. */
  takes(edit: Edit, side: Side): boolean {
    const root = this.rootConcerned(edit, side);
    if (!root || !changesFile(this.matched, root, side)) return false;
    if (![root.base, root[side]].some((node) => node && isRoot(node))) return false;
    if (!isMoved(this.matched, root, side)) return false;
    const group = obtain(this.groups, `${side} ${root.index}`, () => ({
      side,
      edits: [{ kind: "move", match: root }] satisfies Group,
    }));
    if (edit.kind !== "move") group.edits.push(edit);
    return true;
  }

  private rootConcerned(edit: Edit, side: Side): Match | undefined {
    const { kind, match } = edit;
    if (kind === "move") return match;
    if (kind === "slot" || kind === "item") return ROOT_ONLY.includes(featureIn(edit, side).name) ? match : undefined;
    if (kind !== "insert" && kind !== "remove") return undefined;
    const node = present(match[side] ?? match.base);
    const root =
      node.kind === "file" ? node.children.find((child) => child.kind === "element") : this.childLinked(node, side);
    return root && this.matched.matching.of(root);
  }

  /** The element for which a link stands, if the other version has it, and not the link, among its children. */
  private childLinked(node: ModelNode, side: Side): ModelNode | undefined {
    const root = fragmentOf(node);
    const match = root && this.matched.matching.of(root);
    const other = match?.base === root ? match?.[side] : match?.base;
    return other && !isRoot(other) ? root : undefined;
  }
}

function changesFile({ matching }: Matched, match: Match, side: Side): boolean {
  const [from, to] = [match.base, match[side]];
  return from?.file?.inSet === true && to !== undefined && matching.of(fileOf(from)) !== matching.of(fileOf(to));
}

/**
 * Where changes only turn an attribute into links, or links into an attribute, with the same targets:
 * the element whose move to another file is the reason.
 */
export function causeOfRewriting(matched: Matched, edits: Group, owner: Match, side: Side): Match | undefined {
  if (edits.length === 1 || !owner.base?.file?.inSet || !owner[side]) return undefined;
  const { local } = featureIn(edits[0], side);
  const [before = [], after = []] = [owner.base, owner[side]].map((node) =>
    follow(node, local).map((found) => (typeof found === "string" ? found : matched.matching.of(found))),
  );
  const isOfFeature = (edit: Edit): boolean => featureIn(edit, side).local === local;
  if (!edits.every(isOfFeature) || before.length !== after.length || before.some((one, at) => one !== after[at]))
    return undefined;
  for (const end of [owner, ...before]) {
    if (typeof end === "string" || !changesFile(matched, end, side)) continue;
    for (let match: Match | undefined = end; match; match = parentIn(matched, match, side))
      if (isMoved(matched, match, side) && changesFile(matched, match, side)) return match;
  }
  return undefined;
}

/** A new file comes with its first root, and a file whose path is made of its root's name is renamed with that. */
export function tieFiles(findings: Findings): void {
  const { matching, sides } = findings.matched;
  for (const side of SIDES) {
    const own = findings[side];
    for (const node of own.differences.length ? sides[side].root.children : []) {
      const [file, root] = [matching.of(node), rootsOf(node, (one) => one)[0]];
      if (!root) continue;
      const match = matching.of(root);
      if (!file.base) findings.equate(own.additions.get(file), own.additions.get(match) ?? own.moves.get(match));
      const name = node.file?.formats.some(({ dottedNames }) => dottedNames) ? findName(root) : undefined;
      if (name) findings.equate(own.renames.get(file), own.editOf(matching.of(name.node), name.slot.feature.name));
    }
  }
}
