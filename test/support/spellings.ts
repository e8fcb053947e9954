// Ways to write the same XML, each of which may mislead a search of its text.
import fc from "fast-check";

const ATTRIBUTE = /(\s[\w:.-]+)="([^"']*)"/g;
const inTags = (respell) => (text) => text.replace(/<\w[^<>]*>/g, (tag) => tag.replace(ATTRIBUTE, respell));
const inLeaves = (respell) => (text) => text.replace(/(?<=<\w[^<>]*(?<!\/)>)[^<>&\n]+(?=<\/)/g, respell);
const escaped = (value) => value.replace(/[\p{L}\d]$/u, (last) => `&#${last.codePointAt(0)};`);

export const SPELLINGS = {
  "as it is": (text) => text,
  "with single quotes": inTags((_, name, value) => `${name}='${value}'`),
  "with spaces around =": inTags((_, name, value) => `${name} = "${value}"`),
  "with character references": (text) =>
    inLeaves(escaped)(inTags((_, name, value) => `${name}="${escaped(value)}"`)(text)),
  "with CDATA sections": inLeaves((text) => `<![CDATA[${text}]]>`),
};

/** Half of the time, the usual one. */
export const spellings = fc.oneof(fc.constant("as it is"), fc.constantFrom(...Object.keys(SPELLINGS).slice(1)));

export const spelled = (files, way) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, SPELLINGS[way](text)]));
