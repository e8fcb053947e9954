// Keeps one copy of each name.

const MAX_KEPT = 10_000;
const kept = new Map<string, string>();

/** One string for all uses of a name in all files, so that V8 compares names by address. It keeps no file's text alive. */
export function sharedName(name: string): string {
  let shared = kept.get(name);
  if (shared === undefined) {
    if (kept.size >= MAX_KEPT) kept.clear();
    shared = Object.keys({ [name]: 0 })[0] ?? name;
    kept.set(shared, shared);
  }
  return shared;
}
