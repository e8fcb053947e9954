/** In a pattern, `*` stands for any characters. */
export function matches(pattern: string, name: string): boolean {
  if (!pattern.includes("*")) return pattern === name;
  const [first = "", ...parts] = pattern.split("*");
  const last = parts.pop() ?? "";
  let offset = first.length;
  for (const part of parts) {
    const found = name.indexOf(part, offset);
    if (found < 0) return false;
    offset = found + part.length;
  }
  return name.startsWith(first) && name.endsWith(last) && name.length - last.length >= offset;
}

/** Several patterns have `|` between them. */
export function matchesAny(patterns: string, name: string): boolean {
  if (!patterns.includes("|")) return matches(patterns, name);
  return patterns.split("|").some((pattern) => matches(pattern, name));
}

/** Strips the suffixes (`*Custom`) and prefixes (`My*`) that the patterns name. */
export function normalName(patterns: readonly string[], name: string): string {
  return patterns.reduce((rest, pattern) => {
    const length = pattern.length - 1;
    if (rest.length <= length || !matches(pattern, rest)) return rest;
    return pattern.startsWith("*") ? rest.slice(0, -length) : rest.slice(length);
  }, name);
}
