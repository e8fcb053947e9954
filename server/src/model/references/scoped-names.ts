// Values that name an element within a scope, such as a 1C data path or the default of an enumeration.
import { obtain, present } from "../../base/collections";
import { matchesAny } from "../../base/patterns";
import type { NameScope } from "../../knowledge/rules";
import type { Span } from "../../syntax/span";
import { elementsAt, type Trace } from "../feature-paths";
import { findValue } from "../keys";
import { featureOf, ownerOf, type ModelNode, type NamePart, type Slot, type Value } from "../types";

type Index = ReadonlyMap<string, { readonly target: ModelNode; readonly key: string }>;

export class ScopedNames {
  private readonly indexes = new Map<readonly string[], Map<ModelNode, Index>>();

  constructor(private readonly outside?: Trace["outside"]) {}

  /** Undefined where no scope applies, so that the text is no name. Without a target, the name is wrong. */
  valueOf(node: ModelNode, slot: Slot): Value | undefined {
    const { text } = slot;
    const scope = scopeOf(node, slot);
    if (!scope) return undefined;
    const parts: NamePart[] = [];
    for (const span of namesIn(text, scope)) {
      const last = parts.at(-1)?.target;
      const index = last ? scope.then && this.index(last, scope.then, scope) : this.firstIndex(node, scope);
      const found = index?.get(folded(text.slice(span.start, span.end), scope));
      if (!found) break;
      parts.push({ ...span, ...found });
    }
    if (scope.optional && parts.length === 0) return undefined;
    return { text, plain: text, type: undefined, form: "name", target: parts.at(-1)?.target, parts };
  }

  /** The second name in a value, if the first leads to an element that surely lacks it. */
  unknownMember(node: ModelNode, slot: Slot): { readonly holder: ModelNode; readonly name: string } | undefined {
    const scope = scopeOf(node, slot);
    const span = scope?.complete && namesIn(slot.text, scope)[1];
    if (!scope?.complete || !span) return undefined;
    const name = slot.text.slice(span.start, span.end);
    const [first, second] = matchesAny(scope.complete.besides ?? "", name)
      ? []
      : (this.valueOf(node, slot)?.parts ?? []);
    const [holder] = first && !second ? elementsAt(first.target, scope.complete.via, { outside: this.outside }) : [];
    return holder && name ? { holder, name } : undefined;
  }

  /** The name at the start of a value, and all that could stand there. */
  choices(node: ModelNode, slot: Slot): { readonly span: Span; readonly names: readonly string[] } | undefined {
    const scope = scopeOf(node, slot);
    const [span] = scope ? namesIn(slot.text, scope) : [];
    const found = scope ? [...this.firstIndex(node, scope).values()] : [];
    return span && { span, names: found.flatMap(({ target, key }) => findValue(target, key)?.slot.text ?? []) };
  }

  /** Most scopes start at the root, and are then the same for the whole file. */
  private firstIndex(node: ModelNode, scope: NameScope): Index {
    const isFromRoot = scope.in.every((path) => path.startsWith("root()"));
    return this.index(present(isFromRoot ? elementsAt(ownerOf(node), "root()")[0] : ownerOf(node)), scope.in, scope);
  }

  private index(from: ModelNode, paths: readonly string[], scope: NameScope): Index {
    return obtain(
      obtain(this.indexes, paths, () => new Map<ModelNode, Index>()),
      from,
      () => {
        const entries = paths
          .flatMap((path) => elementsAt(from, path, { outside: this.outside }))
          .flatMap((target) => {
            const key = (scope.key ?? ["name"]).find((one) => findValue(target, one));
            return key === undefined
              ? []
              : [[folded(present(findValue(target, key)).slot.text, scope), { target, key }] as const];
          });
        return new Map(entries.reverse());
      },
    );
  }
}

function scopeOf(node: ModelNode, slot: Slot): NameScope | undefined {
  const { text } = slot;
  const scope = featureOf(node, slot).rule.names?.find((one) =>
    folded(text, one).startsWith(folded(one.prefix ?? "", one)),
  );
  return text === "" || (scope?.except !== undefined && matchesAny(scope.except, text)) ? undefined : scope;
}

/** Between separators, a name may have signs around it, as in `~Lines[0]`. */
function namesIn(text: string, { prefix = "", separator }: NameScope): Span[] {
  if (!separator) return [{ start: prefix.length, end: text.length }];
  let offset = prefix.length;
  return text
    .slice(offset)
    .split(separator)
    .map((part) => {
      const { 0: name, index } = /[\p{L}\p{M}\d_-]+/u.exec(part) ?? { 0: "", index: 0 };
      const start = offset + index;
      offset += part.length + separator.length;
      return { start, end: start + name.length };
    });
}

function folded(name: string, { ignoreCase }: NameScope): string {
  return ignoreCase ? name.toLowerCase() : name;
}
