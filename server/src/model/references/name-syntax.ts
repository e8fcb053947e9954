// Where the names stand in a text, by the rule of their scope. It looks nothing up.
import { matchesAny } from "../../base/patterns";
import type { NameScope } from "../../knowledge/rules";
import type { Span } from "../../syntax/span";
import type { Value } from "../types";

/** The first scope whose prefix the text has. */
export function scopeFor(scopes: readonly NameScope[] | undefined, text: string): NameScope | undefined {
  const scope = text === "" ? undefined : scopes?.find((one) => prefixLength(text, one) >= 0);
  return scope?.except !== undefined && matchesAny(scope.except, text) ? undefined : scope;
}

/** -1 if the text has none of the prefixes. One that starts with `*` runs to the last place where its rest stands. */
function prefixLength(text: string, scope: NameScope): number {
  if (scope.prefix === undefined) return 0;
  const whole = folded(text, scope);
  for (const prefix of folded(scope.prefix, scope).split("|")) {
    const fixed = prefix.replace(/^\*/, "");
    const at = whole.lastIndexOf(fixed, fixed === prefix ? 0 : Infinity);
    if (at >= 0) return at + fixed.length;
  }
  return -1;
}

/** The stretches that each name one element: the text after its prefix, or each that stands between two signs. */
export function stretchesIn(text: string, scope: NameScope): Span[] {
  if (!scope.between) return [{ start: prefixLength(text, scope), end: text.length }];
  const [opening, closing] = scope.between;
  const stretches: Span[] = [];
  for (let at = text.indexOf(opening); at >= 0;) {
    const start = at + opening.length;
    const end = text.indexOf(closing, start);
    if (end < 0) break;
    stretches.push({ start, end });
    at = text.indexOf(opening, end + closing.length);
  }
  return stretches;
}

const NAME = /[\p{L}\p{M}\d_$-]+/u;

/** Between separators, a name may have signs around it, as in `~Lines[0]`. */
export function namesIn(text: string, stretch: Span, { separator }: NameScope): Span[] {
  if (!separator) return [stretch];
  const separators = separator.split("|").filter(Boolean);
  const names: Span[] = [];
  for (let start = stretch.start; start <= stretch.end;) {
    const rest = text.slice(start, stretch.end);
    const cuts = separators.map((one) => ({ at: rest.indexOf(one), length: one.length })).filter(({ at }) => at >= 0);
    const cut = cuts.sort((a, b) => a.at - b.at)[0] ?? { at: rest.length, length: 1 };
    const { 0: name, index } = NAME.exec(rest.slice(0, cut.at)) ?? { 0: "", index: 0 };
    names.push({ start: start + index, end: start + index + name.length });
    start += cut.at + cut.length;
  }
  return names;
}

export function folded(name: string, { ignoreCase }: NameScope): string {
  return ignoreCase ? name.toLowerCase() : name;
}

/** What a value says besides the names that were found, such as the pin in `Block.Pin`. */
export function besideNames({ text, parts }: Value): string {
  return parts?.reduceRight((all, { start, end }) => all.slice(0, start) + all.slice(end), text) ?? "";
}
