import { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode, type ParseError } from "jsonc-parser";
import * as z from "zod/mini";
import en from "zod/v4/locales/en.js";
import { failIn } from "../xml/error";

const flag = z.optional(z.boolean());
const name = z.optional(z.string());
const names = z.optional(z.array(z.string()));

const featureRule = z.strictObject({
  type: name,
  reference: flag,
  many: flag,
  ordered: flag,
  layout: flag,
  derived: flag,
  id: flag,
  default: name,
  key: names,
  unique: flag,
  unify: flag,
  fixed: flag,
  list: name,
  sameAs: name,
  opposite: name,
  acyclic: flag,
  depicts: flag,
  counter: z.optional(z.strictObject({ feature: z.string(), scope: z.string() })),
  segment: name,
  inherited: flag,
  column: name,
  stamp: name,
  datatype: z.optional(z.enum(["boolean", "integer", "number"])),
  literals: names,
  min: z.optional(z.int()),
  max: z.optional(z.int()),
});

const classRule = z.strictObject({
  extends: names,
  label: name,
  layout: flag,
  complete: flag,
  abstract: flag,
  sequence: names,
  features: z.optional(z.record(z.string(), featureRule)),
});

const format = z.strictObject({
  name: z.string(),
  files: names,
  namespaces: names,
  roots: names,
  includes: names,
  links: z.optional(z.enum(["by-file-name", "opaque"])),
  dottedNames: z.optional(
    z.strictObject({ anchor: z.string(), files: z.record(z.string(), z.string()), except: names, suffixes: names }),
  ),
  classes: z.record(z.string(), classRule),
});

/** The schema of `.modelmerge.json` and of the built-in profiles. docs/formats.md explains each field. */
export const rulesSchema = z.strictObject({
  $schema: name,
  version: z.literal(1),
  formats: z.optional(z.array(format)),
  checks: z.optional(z.record(z.string(), z.enum(["error", "warning", "info", "off"]))),
  exclude: names,
  dependsOn: names,
});

export type FeatureRule = Readonly<z.infer<typeof featureRule>>;
export type ClassRule = Readonly<z.infer<typeof classRule>>;
export type Format = Readonly<z.infer<typeof format>>;
export type Rules = Readonly<z.infer<typeof rulesSchema>>;

export function parseRules(file: string, source: string): Rules {
  const text = source.replace(/^\uFEFF/, "");
  const fail = failIn(file, text);
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  const [error] = errors;
  if (error || !tree) return fail(error?.offset ?? 0, `not valid JSON (${printParseErrorCode(error?.error ?? 4)})`);
  const parsed = rulesSchema.safeParse(getNodeValue(tree), { error: en().localeError });
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const path = (issue?.path ?? []).filter((step) => typeof step !== "symbol");
  return fail(findNodeAtLocation(tree, path)?.offset ?? 0, `${path.join(".") || "rules"}: ${issue?.message ?? ""}`);
}
