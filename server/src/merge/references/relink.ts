// Rewrites the file part of a link.
import { present } from "../../base/collections";
import { foldedPath, folderOf } from "../../base/paths";
import { VERSIONS } from "../../match/types";
import { Addresses, isRelativeLink, type Addressed } from "../../model/references/addresses";
import { documentOf, elementOf, type ModelNode, type Slot, type Value } from "../../model/types";
import { qualify } from "../../syntax/xml/tree";
import type { Merged, MergedValue } from "../tree";

interface Destination {
  readonly node: Merged;
  readonly file: Addressed;
}

/** Makes the file in a reference lead from where its holder now is to where its target now is. */
export function relink(
  addresses: Addresses,
  home: Addressed,
  slot: Slot,
  merged: MergedValue,
  target: Destination | undefined,
): MergedValue {
  const { value, from, text } = merged;
  const cut = value.form === "file" ? text.length : text.indexOf("#");
  const [link, rest] = cut < 0 ? ["", `#${text}`] : [text.slice(0, cut), text.slice(cut)];
  if (!target) {
    // A link out of the set is kept right when its holder goes to another folder.
    const origin = present(from.file).path;
    if (home.byName || !isRelativeLink(link) || folderOf(origin) === folderOf(home.path)) return merged;
    const path = present(addresses.resolve({ path: origin }, link));
    return { ...merged, text: addresses.spell(home, { path }, link) + rest };
  }
  const [reached = "", { path }] = [addresses.resolve(home, link), target.file];
  // A link in another letter case than its file stays so, unless the file was renamed.
  if (reached === path || (foldedPath(reached) === foldedPath(path) && value.target?.file?.path === path))
    return merged;
  if (target.file === home && value.form !== "file") {
    const isBare = value.form === "id" && slot.feature.role !== "link" && target.node.template.xmiId !== undefined;
    return { from, value: withType(value, undefined), text: isBare ? rest.slice(1) : rest };
  }
  // Only XMI can turn a bare id into a link. Elsewhere it stays, and the check of the result finds it.
  if (cut < 0 && !documentOf(from).root.scope.has("xmi")) return merged;
  const spelled = addresses.spell(home, target.file, link) + rest;
  const isImplied = slot.feature.rule.type === target.node.tagged.type.name;
  const type = link === "" && slot.feature.role !== "link" && !isImplied ? typeNameOf(target.node) : undefined;
  return type ? { from: type.from, value: withType(value, type.name), text: spelled } : { ...merged, text: spelled };
}

/** EMF makes a proxy for a link, and needs the class for that if the feature's own is abstract. */
function typeNameOf({ match }: Merged): { name: string; from: ModelNode } | undefined {
  for (const from of VERSIONS.flatMap((version) => match[version] ?? [])) {
    const { name: tag, scope } = elementOf(from);
    const written = from.slots.find(({ feature }) => feature.role === "type")?.attribute?.value;
    const { namespace, name } = from.type;
    const known = scope.has(namespace) ? qualify(namespace, name) : undefined;
    const found = written ?? (from.tagIsType ? tag : known);
    if (found?.includes(":")) return { name: found, from };
  }
  return undefined;
}

function withType({ text, plain, target, form }: Value, type: string | undefined): Value {
  return { text, type, plain, target, form };
}
