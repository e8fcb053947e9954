// Rewrites the references that no longer reach their targets in the result.
import { isDefined, obtain, present } from "../../base/collections";
import { restOf } from "../../diff/detect/slots";
import type { Comparison } from "../../diff/types";
import { VERSIONS, type Match } from "../../match/types";
import { findValue } from "../../model/keys";
import { Addresses, isRelativeLink, type Addressed } from "../../model/references/addresses";
import { nestingReached, outerNames } from "../../model/references/dotted";
import { Paths } from "../../model/references/paths";
import { linksByName, rootsOf } from "../../model/references/resolver";
import { fileOf, slotOf, type ModelNode, type Value } from "../../model/types";
import { builtNodes } from "../sparse-node";
import {
  findMerged,
  replaceSlot,
  slotsOf,
  textOf,
  valuesOf,
  type Merged,
  type MergedSlot,
  type MergedValue,
  type PlacedFile,
} from "../tree";
import { PathStyles, styledSteps } from "./path-styles";
import { relink } from "./relink";

/** Spells again each reference that would no longer reach its target, and no other. */
export function respell(comparison: Comparison, files: readonly PlacedFile[]): void {
  const speller = new Speller(comparison, files);
  for (const [node, file] of speller.homes) {
    if (!node.slots && !node.template.slots.some(({ values }) => values)) continue;
    for (const slot of slotsOf(node)) {
      if (slot.text !== undefined || !(slot.values ?? slot.slot.values)) continue;
      const values = valuesOf(slot);
      const spelled = values.map((value) => speller.spell(node, file, slot, value));
      if (spelled.some(({ text }, at) => text !== values[at]?.text))
        replaceSlot(node, slot.slot, { ...slot, values: spelled });
    }
  }
}

/** A file of the result, as the target of references. */
class Home implements Addressed {
  readonly path: string;
  readonly uri: string | undefined;
  readonly byName: boolean;
  readonly roots: readonly Merged[];
  readonly paths: Paths<Merged>;
  private readonly resolved = new Map<string, Merged | undefined>();

  constructor({ tree, path }: PlacedFile) {
    this.path = path;
    this.byName = linksByName(present(tree.template.file));
    this.roots = rootsOf(tree, ({ template }) => template);
    const [first] = this.roots;
    const own = first ? slotsOf(first) : [];
    const [uri] = ["nsURI", "targetNamespace"].flatMap((name) => own.filter(({ slot }) => slot.feature.name === name));
    this.uri = uri && textOf(uri);
    const roots = new Set(this.roots);
    this.paths = new Paths({
      roots: this.roots,
      parent: (node) => (roots.has(node) ? undefined : node.parent),
      children: (node) => node.children,
      feature: (node) => node.tagged.feature,
      type: (node) => node.tagged.type,
      isMany: (node) => node.placed.feature.many,
      value: valueOf,
    });
  }

  resolve(path: string): Merged | undefined {
    if (!this.resolved.has(path)) this.resolved.set(path, this.paths.resolve(path));
    return this.resolved.get(path);
  }
}

class Speller {
  readonly homes = new Map<Merged, Home>();
  private readonly byMatch = new Map<Match, Merged>();
  private readonly addresses: Addresses | undefined;
  private readonly rootCounts = new Map<ModelNode, number>();
  private readonly files = new Map<ModelNode, Map<string | undefined, ModelNode>>();
  private readonly pathStyles: PathStyles;

  constructor(
    private readonly comparison: Comparison,
    files: readonly PlacedFile[],
  ) {
    const homes = files.map((file) => {
      const home = new Home(file);
      for (const node of builtNodes(file.tree)) {
        this.homes.set(node, home);
        this.byMatch.set(node.match, node);
      }
      return home;
    });
    this.pathStyles = new PathStyles(comparison.sides);
    const { uris } = comparison.options;
    this.addresses = uris && new Addresses(homes, uris);
  }

  spell(node: Merged, home: Home, slot: MergedSlot, merged: MergedValue): MergedValue {
    const { value } = merged;
    if (value.form === "name") return this.renamed(merged);
    if (slot.slot.feature.role === "pairs") return this.relocated(home, merged);
    // A skipped target keeps its id and its file, so from the same place it need not even be found.
    if (value.targetIsSkipped && (!this.addresses || leadsAsBefore(merged, home))) return merged;
    const target = value.target && this.inResult(value.target);
    const text = target && value.form !== "file" ? this.withinFile(node, slot, merged, target) : merged.text;
    const spelled = text === merged.text ? merged : { ...merged, text };
    if (!this.addresses || value.form === "dotted") return spelled;
    return relink(this.addresses, home, slot.slot, spelled, target && { node: target, file: this.homeOf(target) });
  }

  /** A name follows a rename of its target, and else stays as it was written. */
  private renamed(merged: MergedValue): MergedValue {
    const { text, parts = [] } = merged.value;
    const names = parts.map(({ start, end, target, key }) => {
      const result = start < end ? this.inResult(target) : undefined;
      const now = result && valueOf(result, key);
      return now === findValue(target, key)?.slot.text ? undefined : now;
    });
    const spelled = parts.reduceRight(
      (all, { start, end }, at) => (names[at] === undefined ? all : all.slice(0, start) + names[at] + all.slice(end)),
      text,
    );
    return { ...merged, text: spelled, names };
  }

  private inResult(node: ModelNode): Merged | undefined {
    const match = this.comparison.matching.of(node);
    const known = this.byMatch.get(match);
    if (known ?? !node.isSkipped) return known;
    const parent = present(node.parent);
    const siblings = this.inResult(parent)?.children ?? [];
    if (parent.isSkipped) return siblings[node.position];
    for (const sibling of siblings) this.byMatch.set(sibling.match, sibling);
    return this.byMatch.get(match);
  }

  private homeOf(node: Merged): Home {
    return this.homes.get(node) ?? this.homeOf(present(node.parent));
  }

  /** A namespace and its location, which follows a metamodel in the set. */
  private relocated(home: Home, merged: MergedValue): MergedValue {
    const [, uri, link = "", fragment = ""] = /^(\S+) ([^#]+)(.*)$/.exec(merged.text) ?? [];
    const origin = fileOf(merged.from);
    const path = isRelativeLink(link) ? this.addresses?.resolve(present(origin.file), link) : undefined;
    const side = present(origin.parent);
    const byPath = obtain(this.files, side, () => new Map(side.children.map((node) => [node.file?.path, node])));
    const file = byPath.get(path);
    const now = file && this.inResult(file);
    const to = now && this.homes.get(now);
    if (!to || !this.addresses || this.addresses.resolve(home, link) === to.path) return merged;
    return { ...merged, text: `${uri} ${this.addresses.spell(home, to, link)}${fragment}` };
  }

  /** The reference with the right fragment, and the file as it was written. */
  private withinFile(node: Merged, slot: MergedSlot, { value, text }: MergedValue, target: Merged): string {
    const hash = text.slice(0, text.indexOf("#") + 1);
    if (value.form === "dotted") return dottedText(value, target, this.homeOf(target).path);
    if (value.form === "path") {
      if (this.reaches(value, target)) return text;
      // Another version may already spell it right, as its own tool would.
      const others = VERSIONS.flatMap((version) => {
        const source = node.match[version];
        return (source && slotOf(source, slot.slot.feature.name)?.values) ?? [];
      });
      const known = others.find((other) => other.form === "path" && this.reaches(other, target));
      return known?.text ?? hash + this.path(value, target);
    }
    const { xmiId, id } = present(value.target);
    const [role, written] = xmiId !== undefined && text.includes(xmiId) ? ["xmi-id", xmiId] : ["id", present(id)];
    const idSlots = slotsOf(target).filter((own) => own.slot.feature.role.endsWith("id"));
    const ids = idSlots.length ? idSlots.map(textOf) : [target.template.id].filter(isDefined);
    if (ids.includes(written)) return text;
    const now =
      ids[
        Math.max(
          0,
          idSlots.findIndex((own) => own.slot.feature.role === role),
        )
      ];
    const at = text.lastIndexOf(written);
    return now === undefined
      ? hash + this.path(value, target)
      : text.slice(0, at) + now + text.slice(at + written.length);
  }

  /** With several roots, EMF numbers even the first, and with one it never does. */
  private reaches({ text, target: written }: Value, target: Merged): boolean {
    const home = this.homeOf(target);
    if (home.resolve(text.slice(text.indexOf("#") + 1)) !== target || !written) return false;
    const file = fileOf(written);
    const rootCount = obtain(this.rootCounts, file, () => rootsOf(file, (one) => one).length);
    return rootCount > 1 === home.roots.length > 1;
  }

  /** Each segment keeps the style that it had, or takes the one that the files use for its feature. */
  private path(value: Value, target: Merged): string {
    const own = new Map(styledSteps(value).map((step) => [this.comparison.matching.of(step.node), step]));
    const isNamed = own.size > 0 && [...own.values()].every(({ style }) => style.kind === "name");
    return this.homeOf(target).paths.spell(target, (node) => {
      const { name } = node.tagged.feature;
      const kept = own.get(node.match);
      if (kept && (kept.style.kind === "name" || kept.node.feature.name === name)) return kept.style;
      return this.pathStyles.of(name) ?? (isNamed ? { kind: "name" } : undefined);
    });
  }
}

/** Whether its holder's file has kept its path, and no name or URI has a part in finding the target's. */
function leadsAsBefore({ from, text }: MergedValue, home: Home): boolean {
  return from.file?.path === home.path && !home.byName && !text.includes(":");
}

function valueOf(node: Merged, feature: string): string | undefined {
  const held = findMerged(node, feature);
  return held && textOf(held.slot);
}

/** The first word may say more than the kind of the root, as `CatalogRef` does. */
function dottedText(value: Value, target: Merged, path: string): string {
  const outer = nestingReached(value) === undefined ? [] : outerNames(target.template, path);
  const [kind = "", ...names] = [...outer.flatMap((name) => [target.tagged.type.name, name]), ...dottedName(target)];
  const [written = ""] = value.text.split(".");
  return [written.startsWith(kind) ? written : kind, ...names, restOf(value)].filter(Boolean).join(".");
}

function dottedName(node: Merged): string[] {
  const name = valueOf(node, "name") ?? "";
  const { parent, tagged, placed } = node;
  if (parent?.template.kind !== "element") return [tagged.type.name, name];
  return [...dottedName(parent), placed.feature.segment ?? "", name];
}
