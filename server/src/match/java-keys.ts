// The key of a Java element is a text in which any word may name a type.
import { normalNames } from "../base/patterns";

const PACKAGE = /(?<![.\p{L}\d_$])(?:\p{Ll}[\p{Ll}\d_]*\.)+(?=\p{Lu})/gu;

/** Without what `normalize` strips, and without the packages before types. A static import is known by its owner. */
export function plainJavaKey(patterns: readonly string[], key: string): string {
  const normal = patterns.length ? normalNames(patterns, key) : key;
  return key.startsWith("static ") ? normal : normal.replace(PACKAGE, "");
}
