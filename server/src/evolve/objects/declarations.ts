import { present } from "../../base/collections";
import type { MetaClass, MetaFeature } from "../../knowledge/metamodel";
import { valueKindOf, type VirtualVersion } from "./virtual";

const RESERVED = new Set(
  "any bigint boolean break case catch class const continue debugger default delete do else enum export extends false finally for function if import in instanceof never new null number object return string super switch symbol this throw true try typeof undefined unknown var void while with Classes Version View Anything".split(
    " ",
  ),
);

/** TypeScript types for the objects of a view. Each is a union over the versions, which `$version` narrows. */
export function declarationsOf(versions: readonly VirtualVersion[]): string {
  const names = new Set(versions.flatMap((version) => typesIn(version).map(([name]) => name)));
  const having = (name: string): string[] =>
    versions
      .filter((version) => typesIn(version).some(([own]) => own === name))
      .map((version) => `${version.name}.${name}`);
  return [
    "// Made by `modelmerge types`. Give View to openVersions, with the metamodels in the same order.",
    "",
    `export type Version = ${union(versions.map(({ name }) => quoted(name)))};`,
    "",
    "export interface View {",
    ...versions.map(({ name }) => `  ${name}: ${name}.Classes;`),
    "}",
    "",
    ...[...names].sort().map((name) => `export type ${name} = ${union(having(name))};`),
    ...versions.flatMap((version) => ["", ...namespaceOf(version)]),
    "",
  ].join("\n");
}

function namespaceOf(version: VirtualVersion): string[] {
  const concrete = [...version.classes.values()].filter(({ meta }) => !meta.abstract);
  return [
    `export declare namespace ${version.name} {`,
    "  interface Classes {",
    ...concrete.flatMap(({ name, features }) => [
      `    ${property(name)}: {`,
      `      readonly $version: ${quoted(version.name)};`,
      `      readonly $class: ${quoted(name)};`,
      "      readonly $href: string | undefined;",
      ...[...features].map(
        ([key, feature]) =>
          `      ${feature.kind === "container" ? "readonly " : ""}${property(key)}: ${featureType(version, feature)};`,
      ),
      "    };",
    ]),
    "  }",
    "  type Anything = Classes[keyof Classes];",
    ...typesIn(version).map(([name, meta]) => {
      const members = (meta.kind === "EClass" ? version.metamodel.concreteOf(meta) : meta.literals).map((one) =>
        quoted(present(version.names.get(one))),
      );
      return `  type ${name} = ${meta.kind === "EClass" && members.length ? `Classes[${union(members)}]` : union(members)};`;
    }),
    "}",
  ];
}

function typesIn({ metamodel, names }: VirtualVersion): [string, MetaClass][] {
  return metamodel.classifiers
    .filter(({ kind }) => kind !== "EDataType")
    .map((meta) => [identifier(present(names.get(meta))), meta]);
}

function featureType({ names }: VirtualVersion, feature: MetaFeature): string {
  const kind = valueKindOf(feature);
  const named = feature.type && identifier(present(names.get(feature.type)));
  const one = kind === "object" || kind === "literal" ? (named ?? "Anything") : kind;
  return feature.rule.many ? `readonly ${one}[]` : feature.rule.default === undefined ? `${one} | undefined` : one;
}

function identifier(name: string): string {
  const safe = name.replace(/[^\p{L}\d_]/gu, "_");
  return RESERVED.has(safe) || /^(\d|v\d+$|$)/.test(safe) ? `_${safe}` : safe;
}

const quoted = (text: string): string =>
  JSON.stringify(text).replace(/[\u2028\u2029]/g, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
const property = (name: string): string =>
  /^[\p{L}_][\p{L}\d_]*$/u.test(name) && name !== "new" ? name : quoted(name);
const union = (members: readonly string[]): string => members.join(" | ") || "never";
