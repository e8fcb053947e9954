// The schema of .modelmerge.json, which the built-in profiles follow too.
import * as z from "zod/mini";
import { lazily } from "../base/collections";
import { notationSchema } from "./notation-schema";

type Scalar = string | number | boolean;

/** All of its parts must hold: for the element, or for what `feature` leads to. */
export interface Condition {
  readonly feature?: string | undefined;
  readonly equals?: Scalar | undefined;
  readonly in?: readonly Scalar[] | undefined;
  readonly empty?: boolean | undefined;
  readonly instanceOf?: string | undefined;
  readonly subclassOf?: string | undefined;
  readonly matches?: string | undefined;
  readonly atLeast?: number | undefined;
  readonly atMost?: number | undefined;
  /** These six compare the values with those at another path from the same element. */
  readonly agreesWith?: string | undefined;
  readonly differsFrom?: string | undefined;
  readonly among?: string | undefined;
  readonly inside?: string | undefined;
  readonly notAbove?: string | undefined;
  readonly asManyAs?: string | undefined;
  readonly noCycle?: boolean | undefined;
  readonly exists?: Condition | undefined;
  readonly forAll?: Condition | undefined;
  readonly and?: readonly Condition[] | undefined;
  readonly or?: readonly Condition[] | undefined;
  readonly not?: Condition | undefined;
}

/** The schema of `.modelmerge.json` and of the built-in profiles. docs/rules.md explains each field. */
export const rulesSchema = lazily(() => {
  const flag = z.optional(z.boolean());
  const name = z.optional(z.string());
  const names = z.optional(z.array(z.string()));

  const path = z
    .string()
    .check(z.regex(/^[^.\s]+(\.[^.\s]+)*$/, "give features with dots between, such as owner.name"));
  const paths = z.array(path);
  const scalar = z.union([z.string(), z.number(), z.boolean()]);

  const condition: z.ZodMiniType<Condition> = z.lazy(() =>
    z.strictObject({
      feature: z.optional(path),
      equals: z.optional(scalar),
      in: z.optional(z.array(scalar)),
      empty: flag,
      instanceOf: name,
      subclassOf: name,
      matches: name,
      atLeast: z.optional(z.int()),
      atMost: z.optional(z.int()),
      agreesWith: z.optional(path),
      differsFrom: z.optional(path),
      among: z.optional(path),
      inside: z.optional(path),
      notAbove: z.optional(path),
      asManyAs: z.optional(path),
      noCycle: flag,
      exists: z.optional(condition),
      forAll: z.optional(condition),
      and: z.optional(z.array(condition)),
      or: z.optional(z.array(condition)),
      not: z.optional(condition),
    }),
  );

  const reported = {
    id: z.string().check(z.regex(/^[\w.-]+$/, "give letters, digits and dashes, such as task-has-name")),
    message: z.string(),
    advice: name,
    severity: z.optional(z.enum(["error", "warning", "info"])),
    when: z.optional(condition),
    fix: z.optional(z.literal("remove")),
  };

  const nameScope = z.strictObject({
    in: paths,
    then: z.optional(paths),
    key: names,
    prefix: name,
    separator: name,
    between: z.optional(z.tuple([z.string().check(z.minLength(1)), z.string().check(z.minLength(1))])),
    ignoreCase: flag,
    optional: flag,
    whole: flag,
    except: name,
    complete: z.optional(z.strictObject({ via: path, besides: name })),
  });

  const featureRule = z.strictObject({
    type: name,
    label: name,
    words: z.optional(z.record(z.string(), z.string())),
    markup: flag,
    reference: flag,
    external: flag,
    many: flag,
    ordered: flag,
    layout: flag,
    derived: flag,
    id: flag,
    default: name,
    key: names,
    unique: flag,
    unify: flag,
    same: z.optional(paths),
    identifiedBy: z.optional(paths),
    names: z.optional(z.array(nameScope)),
    fixed: flag,
    byPlace: flag,
    folds: flag,
    atomic: flag,
    internal: flag,
    list: name,
    sameAs: name,
    opposite: name,
    acyclic: flag,
    depicts: flag,
    sameFile: flag,
    counter: z.optional(z.strictObject({ feature: z.string(), scope: z.string(), outside: name })),
    segment: name,
    inherited: flag,
    column: name,
    stamp: z.optional(z.union([z.string(), z.literal(true)])),
    parallel: name,
    separator: z.optional(z.string().check(z.minLength(1))),
    datatype: z.optional(z.enum(["boolean", "integer", "number"])),
    literals: names,
    min: z.optional(z.int()),
    max: z.optional(z.int()),
  });

  const classRule = z.strictObject({
    extends: names,
    label: name,
    called: names,
    partOf: z.optional(paths),
    flow: z.optional(z.tuple([path, path])),
    aspects: z.optional(z.record(z.string(), z.strictObject({ of: z.string(), called: z.array(z.string()) }))),
    classBy: z.optional(path),
    layout: flag,
    complete: flag,
    abstract: flag,
    sequence: names,
    equals: z.optional(paths),
    except: z.optional(paths),
    relax: z.optional(z.union([paths, z.array(paths)])),
    features: z.optional(z.record(z.string(), featureRule)),
    wholes: z.optional(z.array(z.array(z.string()))),
    constraints: z.optional(z.array(z.strictObject({ ...reported, holds: condition, at: name }))),
    unique: z.optional(
      z.array(
        z.strictObject({
          ...reported,
          of: path,
          key: z.optional(paths),
          where: z.optional(condition),
          ignoreCase: flag,
        }),
      ),
    ),
  });

  const diagram = z.strictObject({
    views: name,
    nodes: z.string(),
    subject: z.optional(path),
    bounds: z.optional(path),
    nested: flag,
    members: z.optional(paths),
    outlines: z.optional(z.record(z.string(), z.enum(["circle", "diamond", "rounded"]))),
    edges: z.array(
      z.strictObject({
        class: z.string(),
        from: z.optional(path),
        to: z.optional(path),
        subject: z.optional(path),
        points: z.optional(path),
        offsets: z.optional(z.tuple([z.string(), z.string()])),
        inherits: flag,
        ends: z.optional(z.tuple([path, path])),
      }),
    ),
  });

  const format = z.strictObject({
    name: z.string(),
    syntax: z.optional(z.enum(["json", "java"])),
    starts: names,
    files: names,
    namespaces: names,
    roots: names,
    includes: names,
    links: z.optional(z.enum(["by-file-name", "opaque"])),
    dottedNames: z.optional(
      z.strictObject({
        anchor: z.string(),
        files: z.record(z.string(), z.string()),
        except: names,
        suffixes: names,
        nested: names,
      }),
    ),
    folder: z.optional(
      z.strictObject({ owner: z.string(), holds: name, parts: z.optional(z.record(z.string(), z.string())) }),
    ),
    knownBy: names,
    layoutLabel: name,
    diagrams: name,
    pictures: z.optional(z.array(notationSchema(condition))),
    diagram: z.optional(diagram),
    classes: z.record(z.string(), classRule),
  });

  const selector = z.union([
    z.string(),
    z.strictObject({ class: name, path: name, file: name, where: z.optional(condition) }),
  ]);
  const selectors = z.union([selector, z.array(selector)]);
  const pairs = z.optional(z.array(z.strictObject({ old: selectors, new: selectors })));
  const files = z.union([z.string(), z.array(z.string())]);

  return z.strictObject({
    $schema: name,
    version: z.literal(1),
    formats: z.optional(z.array(format)),
    checks: z.optional(z.record(z.string(), z.enum(["error", "warning", "info", "off"]))),
    exclude: names,
    dependsOn: names,
    map: pairs,
    distinct: pairs,
    strict: flag,
    java: flag,
    layout: z.optional(z.enum(["ours", "theirs", "ask"])),
    normalize: z.optional(
      z.array(z.string().check(z.regex(/^(\*[^*]+|[^*]+\*)$/, "give a suffix, as in *Custom, or a prefix, as in My*"))),
    ),
    ignore: z.optional(z.strictObject({ files: names, uris: names, classes: names, features: names })),
    uris: z.optional(z.record(z.string(), z.string())),
    steps: z.optional(
      z.array(z.strictObject({ step: z.enum(["fold", "layout", "ignore"]), classes: z.array(z.string()) })),
    ),
    migrations: z.optional(z.array(z.strictObject({ from: files, to: files, mapping: name }))),
    connections: z.optional(
      z.record(
        z.string(),
        z.strictObject({ target: z.string(), strategy: name, exclude: names, gitignore: z.optional(z.boolean()) }),
      ),
    ),
  });
});

export type Rules = Readonly<z.infer<ReturnType<typeof rulesSchema>>>;
export type Format = Readonly<NonNullable<Rules["formats"]>[number]>;
export type ClassRule = Readonly<Format["classes"][string]>;
export type FeatureRule = Readonly<NonNullable<ClassRule["features"]>[string]>;
export type DiagramRule = Readonly<NonNullable<Format["diagram"]>>;
export type PairRule = NonNullable<Rules["map"]>[number];
export type Selectors = PairRule["old"];
export type Aspect = Readonly<NonNullable<ClassRule["aspects"]>[string]>;
export type Constraint = Readonly<NonNullable<ClassRule["constraints"]>[number]>;
export type Uniqueness = Readonly<NonNullable<ClassRule["unique"]>[number]>;
export type NameScope = Readonly<NonNullable<FeatureRule["names"]>[number]>;
export type FolderRule = Readonly<NonNullable<Format["folder"]>>;
