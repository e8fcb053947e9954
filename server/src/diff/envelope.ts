import type { Match, Side } from "../match/types";
import { present } from "../model/collections";
import { fileOf, isWrapper, type ModelNode } from "../model/types";
import { prefixOf } from "../xml/tree";
import { featureIn, type Group } from "./classify";
import { declaredUris, parentIn } from "./structure";
import type { Change, Matched } from "./types";

const PASSING = new Set(["xmi:version", "xsi:schemaLocation"]);

/**
 * Gathers the changes, from all over a file, that only concern its envelope: a new version of its namespaces,
 * or the xmi:XMI wrapper around its roots. Each is one difference, since a file with half of it does not load.
 */
export class Envelopes {
  private readonly groups = new Map<string, { side: Side; changes: Group }>();

  constructor(private readonly matched: Matched) {}

  get found(): Iterable<{ side: Side; changes: Group }> {
    return this.groups.values();
  }

  /** Returns whether the change is one of these. */
  takes(change: Change, side: Side): boolean {
    const isWrapping = concernsWrapper(change, side);
    const key = isWrapping ? undefined : upgradedNamespace(this.matched, change, side);
    if (!isWrapping && key === undefined) return false;
    const file = this.matched.matching.of(fileOf(present(change.match.base ?? change.match[side])));
    const name = `${side} ${file.index} ${isWrapping}`;
    const group = this.groups.get(name)?.changes;
    if (group) group.push(change);
    else {
      const isLead = key === undefined || change.kind === "namespace";
      this.groups.set(name, { side, changes: isLead ? [change] : [{ kind: "namespace", match: file, key }, change] });
    }
    return true;
  }
}

/** The wrapper itself, the root that goes into it or out of it, and the attributes that pass between the two. */
function concernsWrapper(change: Change, side: Side): boolean {
  const { kind, match } = change;
  if (kind === "insert" || kind === "remove") return isWrapper(present(match[side] ?? match.base));
  return (kind === "move" || PASSING.has(featureIn(change, side).name)) && changesWrapping(match, side);
}

function changesWrapping(match: Match, side: Side): boolean {
  const parents = [match.base?.parent, match[side]?.parent];
  return parents.some((parent) => parent?.kind === "file") && parents.some((parent) => parent && isWrapper(parent));
}

/** The new namespace, if a change does nothing but put a file, a tag or a type into it. */
function upgradedNamespace(matched: Matched, change: Change, side: Side): string | undefined {
  if (change.kind === "namespace") return change.key;
  const { match } = change;
  const from = match.base;
  const to = match[side];
  if (!from || !to) return undefined;
  const isRenamed =
    change.kind === "tag" ||
    (change.kind === "move" && parentIn(matched, match, "base") === parentIn(matched, match, side));
  const isRetyped =
    change.kind === "slot" && change.feature.role === "type" && from.type.namespace !== to.type.namespace;
  if (!(isRenamed ? from.feature.local === to.feature.local : isRetyped && from.type.name === to.type.name))
    return undefined;
  // Between two namespaces that both versions have, it is an ordinary change.
  const key = isRenamed ? prefixOf(to.feature.name) : to.type.namespace;
  const old = isRenamed ? prefixOf(from.feature.name) : from.type.namespace;
  const declares = (node: ModelNode, one: string): boolean => one === "" || declaredUris(matched, node).has(one);
  return declares(from, key) && declares(to, old) ? undefined : key;
}
