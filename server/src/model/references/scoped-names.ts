// Values that name an element within a scope, such as a 1C data path or the default of an enumeration.
import { append, obtain, words } from "../../base/collections";
import { matchesAny } from "../../base/patterns";
import type { NameScope } from "../../knowledge/rules";
import type { Span } from "../../syntax/span";
import { elementsAt, type Trace } from "../feature-paths";
import { findValue } from "../keys";
import { featureOf, ownerOf, TEXT, type ModelNode, type NamePart, type Slot, type Value } from "../types";
import { folded, namesIn, scopeFor, stretchesIn } from "./name-syntax";

/** A name may stand for several elements: an AUTOSAR package is spread over files. */
type Index = ReadonlyMap<string, readonly Omit<NamePart, keyof Span>[]>;

/** The steps that lead outwards, and the rest. Many values share the element where those steps end, and so its index. */
const OUTWARDS = /^((?:(?:owner|root\(\)|model\(\)|above\([^)]*\))\.)*)(.*)$/;

export class ScopedNames {
  private readonly indexes = new Map<NameScope, Map<string, Map<ModelNode, Index>>>();

  constructor(private readonly outside?: Trace["outside"]) {}

  /** In an attribute that holds many values, each word is a name. */
  valuesOf(node: ModelNode, slot: Slot): Value[] | undefined {
    const isList = slot.feature.name !== TEXT && slot.feature.rule.many === true;
    const values = (isList ? words(slot.text) : [slot.text]).map((text) => this.valueOf(node, slot, text));
    return values.length > 0 && values.every((value) => value !== undefined) ? values : undefined;
  }

  /** Undefined where no scope applies, so that the text is no name. Without a target, the name is wrong. */
  valueOf(node: ModelNode, slot: Slot, text = slot.text): Value | undefined {
    const scope = scopeFor(featureOf(node, slot).rule.names, text);
    if (!scope) return undefined;
    const parts = stretchesIn(text, scope).flatMap((stretch) => {
      const names = namesIn(text, stretch, scope);
      const found = this.along(this.firstIndexes(node, scope), names, text, scope);
      return scope.whole && found.length < names.length ? [] : found;
    });
    if ((scope.optional ?? scope.between) && parts.length === 0) return undefined;
    return {
      text,
      plain: text,
      type: undefined,
      form: "name",
      target: parts.at(-1)?.target,
      parts,
      isText: scope.between !== undefined,
    };
  }

  /** The second name in a value, if the first leads to an element that surely lacks it. */
  unknownMember(node: ModelNode, slot: Slot): { readonly holder: ModelNode; readonly name: string } | undefined {
    const { scope, names } = firstNames(node, slot);
    const span = names[1];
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
    const { scope, names } = firstNames(node, slot);
    if (!scope || !names[0] || (slot.values?.length ?? 1) > 1) return undefined;
    const found = this.firstIndexes(node, scope).flatMap((index) => [...index.values()].flat());
    return {
      span: names[0],
      names: [...new Set(found.flatMap(({ target, key }) => findValue(target, key)?.slot.text ?? []))],
    };
  }

  /** The elements that the names lead to, one from the other, as far as they go. */
  private along(
    indexes: readonly Index[],
    [span, ...rest]: readonly Span[],
    text: string,
    scope: NameScope,
  ): NamePart[] {
    if (!span) return [];
    const name = folded(text.slice(span.start, span.end), scope);
    let best: NamePart[] = [];
    for (const found of indexes.flatMap((index) => index.get(name) ?? [])) {
      const inner = rest.length ? (scope.then ?? []).map((path) => this.index(found.target, path, scope)) : [];
      const parts = [{ ...span, ...found }, ...this.along(inner, rest, text, scope)];
      if (parts.length > rest.length) return parts;
      if (parts.length > best.length) best = parts;
    }
    return best;
  }

  private firstIndexes(node: ModelNode, scope: NameScope): Index[] {
    return scope.in.flatMap((path) => {
      const [, outwards = "", rest = ""] = OUTWARDS.exec(path) ?? [];
      return elementsAt(ownerOf(node), outwards.slice(0, -1) || undefined).map((from) => this.index(from, rest, scope));
    });
  }

  private index(from: ModelNode, path: string, scope: NameScope): Index {
    const byPath = obtain(this.indexes, scope, () => new Map<string, Map<ModelNode, Index>>());
    return obtain(
      obtain(byPath, path, () => new Map<ModelNode, Index>()),
      from,
      () => {
        const index = new Map<string, Omit<NamePart, keyof Span>[]>();
        for (const target of elementsAt(from, path, { outside: this.outside })) {
          const key = (scope.key ?? ["name"]).find((one) => findValue(target, one));
          if (key !== undefined) append(index, folded(findValue(target, key)?.slot.text ?? "", scope), { target, key });
        }
        return index;
      },
    );
  }
}

function firstNames(
  node: ModelNode,
  slot: Slot,
): { readonly scope: NameScope | undefined; readonly names: readonly Span[] } {
  const scope = scopeFor(featureOf(node, slot).rule.names, slot.text);
  const stretch = scope && stretchesIn(slot.text, scope)[0];
  return { scope, names: scope && stretch ? namesIn(slot.text, stretch, scope) : [] };
}
