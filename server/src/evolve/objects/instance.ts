// Loads and saves those objects.
import { obtain, present, words } from "../../base/collections";
import { InputError } from "../../base/errors";
import { findFaults } from "../../checks/checks";
import { findDifferences, matchInputs } from "../../diff/compare";
import { featureIn } from "../../diff/detect/classify";
import type { Edit } from "../../diff/types";
import type { MetaClass, MetaFeature } from "../../knowledge/metamodel";
import { anyNode } from "../../match/types";
import { accept, undecided } from "../../merge/decisions";
import { write } from "../../merge/write";
import { readModels } from "../../model/read/read";
import {
  contentOf,
  elementOf,
  isRoot,
  slotOf,
  type Model,
  type ModelNode,
  type Slot,
  type Value,
} from "../../model/types";
import type { Decoded } from "../../syntax/encoding";
import { parseText } from "../../syntax/xml/parse";
import { localName, prefixOf, type XmlDocument } from "../../syntax/xml/tree";
import { isStored } from "../metamodel-version";
import { usesAny } from "../migrate";
import { Thing, type Stored } from "./objects";
import { serialize } from "./serialize";
import type { VirtualVersion } from "./virtual";

/** A file's objects, with what is needed to save them as an edit of it. */
export interface LoadedThings {
  readonly document: XmlDocument;
  readonly roots: readonly Thing[];
  /** Where each object's tag starts. */
  readonly places: ReadonlyMap<Thing, number>;
}

/** Reads a file under the newest version that knows all that is in it, or else the one that knows the most. */
export function loadThings(document: XmlDocument, versions: readonly VirtualVersion[]): LoadedThings {
  const readings = versions
    .filter(({ metamodel }) => usesAny(document, metamodel))
    .map((version) => {
      const model = modelOf(document, version);
      const unknown = [...document.root.scope.values()].filter((uri) => !version.metamodel.metamodels.has(uri)).length;
      return {
        version,
        model,
        flaws: unknown + findFaults(model).filter(({ check }) => /^(unknown-|bad-value)/.test(check)).length,
      };
    });
  const [best] = readings.reverse().sort((a, b) => a.flaws - b.flaws);
  if (!best) throw new InputError(document.name, "this is no instance of any of these metamodels");
  const { version, model } = best;
  const thingFor = (meta: MetaClass | undefined): Thing | undefined => {
    const type = meta && version.classes.get(version.names.get(meta) ?? "");
    return type && new Thing(type);
  };
  const things = new Map<ModelNode, Thing>();
  for (const node of model.nodes) {
    const isObject =
      isRoot(node) ||
      (node.feature.meta?.kind === "containment" && things.has(present(node.parent)) && !slotOf(node, "href"));
    const thing = isObject ? thingFor(node.type.meta) : undefined;
    if (thing) things.set(node, Object.assign(thing, { xmiId: node.xmiId }));
  }
  const linked = (holder: ModelNode, feature: MetaFeature, { target, text, type }: Value): Thing[] => {
    const known = target && things.get(target);
    const named =
      type && version.metamodel.metamodels.get(elementOf(holder).scope.get(prefixOf(type)) ?? "")?.get(localName(type));
    const isTyped = holder.kind === "value" && holder.slots.some((slot) => slot.feature.role === "type");
    const proxy = known
      ? undefined
      : thingFor(named || (isTyped ? holder.type.meta : undefined) || (feature.type ?? version.metamodel.classes[0]));
    return known ? [known] : proxy ? [Object.assign(proxy, { href: text })] : [];
  };
  for (const [node, thing] of things) {
    const add = (holder: ModelNode, feature: MetaFeature | undefined, slot: Slot | undefined): void => {
      if (!feature || !isStored(feature)) return;
      const child = holder === node ? undefined : things.get(holder);
      const texts = feature.rule.many && slot?.attribute ? words(slot.text) : [slot?.text ?? ""];
      const values = child
        ? [child]
        : feature.kind === "attribute"
          ? texts
          : (slot?.values ?? []).flatMap((value) => linked(holder, feature, value));
      const own = obtain(thing.values, feature, () => []) as Stored[];
      for (const value of values) own.push(value);
      if (child) child.container = { owner: thing, feature };
    };
    for (const slot of node.slots) add(node, slot.feature.meta, slot);
    for (const child of node.children) add(child, child.feature.meta, contentOf(child));
  }
  const places = new Map([...things].map(([node, thing]) => [thing, elementOf(node).start]));
  return { document, places, roots: [...things].flatMap(([node, thing]) => (isRoot(node) ? [thing] : [])) };
}

/**
 * The text of a file with these roots. With `loaded`, the objects are written out and compared with the file,
 * and only what the program has set is taken over, so every other byte stays.
 */
export function textOfThings(name: string, roots: readonly Thing[], loaded?: LoadedThings): Decoded {
  const fresh = serialize(roots, loaded !== undefined && localName(loaded.document.root.name) === "XMI");
  const document = parseText(name, { text: fresh.text, encoding: { name: "utf-8", mark: false } });
  if (!loaded) return document;
  const byNode = new Map<ModelNode | undefined, Thing>();
  const known = (base: Model, side: Model): [ModelNode, ModelNode][] => {
    const [olds, news] = [base, side].map(({ nodes }) => new Map(nodes.map((node) => [node.xml?.start, node])));
    for (const [thing, start] of loaded.places) byNode.set(olds?.get(start), thing);
    return [...fresh.places].flatMap(([thing, start]): [ModelNode, ModelNode][] => {
      const [old, now] = [olds?.get(loaded.places.get(thing) ?? -1), present(news?.get(start))];
      byNode.set(now, thing);
      return old ? [[old, now]] : [];
    });
  };
  const { metamodels } = present(roots[0]).type.version.metamodel;
  const [ours = [], theirs = []] = [loaded.document, document].map((one) => [{ path: "", document: one }]);
  const comparison = findDifferences(
    matchInputs({ ours, theirs }, { metamodels, known, rules: { version: 1, strict: true } }),
  );
  const isMeant = (edit: Edit): boolean => {
    const node = anyNode(edit.match);
    const isOwnValue = node.kind === "element" && (edit.kind === "slot" || edit.kind === "item");
    if (!isOwnValue && isRoot(node)) return byNode.has(node) && edit.kind !== "tag";
    const { meta } = featureIn(edit, "theirs");
    return meta !== undefined && (byNode.get(isOwnValue ? node : node.parent)?.touched.has(meta) ?? false);
  };
  const chosen = comparison.differences.filter(({ edits }) => edits.some(isMeant));
  return present(write(comparison, accept(undecided(comparison), chosen))[0]);
}

function modelOf(document: XmlDocument, { metamodel: { metamodels } }: VirtualVersion): Model {
  return present(readModels([[{ path: "", document }]], { metamodels }).sides[0]);
}
