// Name patterns with `*` and `|`, as rules write them.

/** Rules have few patterns, and each is tried on many names. */
const MAX_KEPT = 5000;

function remembered<Value>(make: (text: string) => Value): (text: string) => Value {
  const kept = new Map<string, Value>();
  return (text) => {
    let value = kept.get(text);
    if (!value && kept.size >= MAX_KEPT) kept.clear();
    if (!value) kept.set(text, (value = make(text)));
    return value;
  };
}

const partsOf = remembered((pattern) => pattern.split("*"));

/** In a pattern, `*` stands for any characters. */
export function matches(pattern: string, name: string): boolean {
  if (!pattern.includes("*")) return pattern === name;
  const parts = partsOf(pattern);
  const first = parts[0] ?? "";
  const last = parts[parts.length - 1] ?? "";
  if (!name.startsWith(first) || !name.endsWith(last)) return false;
  let offset = first.length;
  for (let at = 1; at < parts.length - 1; at++) {
    const part = parts[at] ?? "";
    const found = name.indexOf(part, offset);
    if (found < 0) return false;
    offset = found + part.length;
  }
  return name.length - last.length >= offset;
}

/** Several patterns have `|` between them. */
export function matchesAny(patterns: string, name: string): boolean {
  return matcherOf(patterns)(name);
}

/** `matchesAny`, for trying many names. */
export const matcherOf = remembered((patterns): ((name: string) => boolean) => {
  const alternatives = patterns.split("|");
  if (patterns.includes("*")) return (name) => alternatives.some((pattern) => matches(pattern, name));
  const names = new Set(alternatives);
  return alternatives.length === 1 ? (name) => name === patterns : (name) => names.has(name);
});

/** Strips the suffixes (`*Custom`) and prefixes (`My*`) that the patterns name. */
export function normalName(patterns: readonly string[], name: string): string {
  return patterns.reduce((rest, pattern) => {
    const length = pattern.length - 1;
    if (rest.length <= length || !matches(pattern, rest)) return rest;
    return pattern.startsWith("*") ? rest.slice(0, -length) : rest.slice(length);
  }, name);
}

/** For each name in a text, and for each start of a name with dots, so that `*.custom` strips a package. */
export function normalNames(patterns: readonly string[], text: string): string {
  return text.replace(/[\p{L}\d_$.]+/gu, (name) =>
    name
      .split(".")
      .map((step) => normalName(patterns, step))
      .reduce((start, step) => normalName(patterns, `${start}.${step}`)),
  );
}
