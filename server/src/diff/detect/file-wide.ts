import { present } from "../../base/collections";
import type { Match, Side } from "../../match/types";
import { fileOf, isWrapper, type ModelNode } from "../../model/types";
import { prefixOf } from "../../syntax/xml/tree";
import type { Edit, Matched } from "../types";
import { featureIn, type Group } from "./classify";
import { declaredUris, parentIn } from "./structure";

const PASSING = new Set(["xmi:version", "xsi:schemaLocation"]);

/**
 * Gathers the edits, from all over a file, that only change how it is framed: a new version of its namespaces,
 * or the xmi:XMI wrapper around its roots. Each is one difference, since a file with half of it does not load.
 */
export class FileWideEdits {
  private readonly groups = new Map<string, { side: Side; edits: Group }>();

  constructor(private readonly matched: Matched) {}

  get found(): Iterable<{ side: Side; edits: Group }> {
    return this.groups.values();
  }

  /** Returns whether the edit is one of these. */
  takes(edit: Edit, side: Side): boolean {
    const isWrapping = concernsWrapper(edit, side);
    const key = isWrapping ? undefined : upgradedNamespace(this.matched, edit, side);
    if (!isWrapping && key === undefined) return false;
    const file = this.matched.matching.of(fileOf(present(edit.match.base ?? edit.match[side])));
    const name = `${side} ${file.index} ${isWrapping}`;
    const group = this.groups.get(name)?.edits;
    if (group) group.push(edit);
    else {
      const isLead = key === undefined || edit.kind === "namespace";
      this.groups.set(name, { side, edits: isLead ? [edit] : [{ kind: "namespace", match: file, key }, edit] });
    }
    return true;
  }
}

/** The wrapper itself, the root that goes into it or out of it, and the attributes that pass between the two. */
function concernsWrapper(edit: Edit, side: Side): boolean {
  const { kind, match } = edit;
  if (kind === "insert" || kind === "remove") return isWrapper(present(match[side] ?? match.base));
  return (kind === "move" || PASSING.has(featureIn(edit, side).name)) && changesWrapping(match, side);
}

function changesWrapping(match: Match, side: Side): boolean {
  const parents = [match.base?.parent, match[side]?.parent];
  return parents.some((parent) => parent?.kind === "file") && parents.some((parent) => parent && isWrapper(parent));
}

/** The new namespace, if a change does nothing but put a file, a tag or a type into it. */
function upgradedNamespace(matched: Matched, edit: Edit, side: Side): string | undefined {
  if (edit.kind === "namespace") return edit.key;
  const { match } = edit;
  const from = match.base;
  const to = match[side];
  if (!from || !to) return undefined;
  const isRenamed =
    edit.kind === "tag" ||
    (edit.kind === "move" && parentIn(matched, match, "base") === parentIn(matched, match, side));
  const isRetyped = edit.kind === "slot" && edit.feature.role === "type" && from.type.namespace !== to.type.namespace;
  if (!(isRenamed ? from.feature.local === to.feature.local : isRetyped && from.type.name === to.type.name))
    return undefined;
  // Between two namespaces that both versions have, it is an ordinary change.
  const key = isRenamed ? prefixOf(to.feature.name) : to.type.namespace;
  const old = isRenamed ? prefixOf(from.feature.name) : from.type.namespace;
  const declares = (node: ModelNode, one: string): boolean => one === "" || declaredUris(matched, node).has(one);
  return declares(from, key) && declares(to, old) ? undefined : key;
}
