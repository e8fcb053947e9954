// The matcher's suggestions for a mapping.
import { present } from "../base/collections";
import { baseName } from "../base/paths";
import { matchInputs } from "../diff/compare";
import type { Format, Rules } from "../knowledge/rules";
import { follow } from "../model/feature-paths";
import { select } from "../model/query";
import type { Model, ModelNode, SourceFile } from "../model/types";
import type { XmlElement, XmlNode } from "../syntax/xml/tree";
import { SECTIONS, type Mapping } from "./mapping";
import { MetamodelVersion } from "./metamodel-version";

/** What the matcher, with the user's rules, makes of two metamodels. Each part goes by its XML element. */
export interface Proposals {
  /** `isSure` unless only likeness speaks for it. */
  get(old: XmlElement): { readonly xml: XmlNode | undefined; readonly isSure: boolean } | undefined;
  /** Whether `equals` criteria alone may pair it. */
  isGoverned(old: XmlElement): boolean;
  isForbidden(old: XmlElement, now: XmlElement): boolean;
}

/** The files of one version often lie in other folders than their links say. */
const BY_NAME: Format = { name: "Metamodel versions", roots: ["EPackage"], links: "by-file-name", classes: {} };

export function proposalsOf(
  from: MetamodelVersion,
  to: MetamodelVersion,
  rules: Rules | undefined,
  given: Mapping,
): Proposals {
  const filesOf = ({ documents }: MetamodelVersion): SourceFile[] => {
    const names = documents.map(({ name }) => baseName(name));
    return documents.map((document, at) => ({
      document,
      path: `${names.indexOf(present(names[at])) < at ? `${at}/` : ""}${names[at]}`,
    }));
  };
  const known = (base: Model, side: Model): [ModelNode, ModelNode][] => {
    const [olds, news] = [base, side].map(({ nodes }) => new Map(nodes.map((node) => [node.xml, node])));
    const named = SECTIONS.flatMap((section) => Object.entries(given[section] ?? {})).map(([old, now]) => [
      from.element(old),
      to.element(now),
    ]);
    const pairs = [
      [base.root.children[0], side.root.children[0]],
      ...named.map(([old, now]) => [old && olds?.get(old.xml), now && news?.get(now.xml)]),
    ];
    return pairs.flatMap(([a, b]) => (a && b ? [[a, b]] : []));
  };
  const formats = [...(rules?.formats ?? []), BY_NAME];
  const { matching, sides } = matchInputs(
    { ours: filesOf(from), theirs: filesOf(to) },
    { rules: { version: 1, ...rules, formats }, uris: {}, known },
  );
  const nodes = new Map(sides.base.nodes.map((node) => [node.xml, node]));
  const forbidden = (rules?.distinct ?? []).map((rule) => [
    select(sides.base, rule.old),
    select(sides.theirs, rule.new),
  ]);
  return {
    get(old) {
      const node = present(nodes.get(old));
      const { theirs, theirsReason } = matching.of(node);
      const group = theirsReason?.by === "map" ? undefined : matching.groups.find((one) => one.old.includes(node));
      if (group) return { xml: group.new[0]?.xml, isSure: true };
      return (
        theirs && {
          xml: theirs.xml,
          isSure: ["map", "equals", "relax", "normalize", "members"].includes(theirsReason?.by ?? ""),
        }
      );
    },
    isGoverned: (old) =>
      nodes.get(old)?.type.criteria?.equals.some((path) => follow(present(nodes.get(old)), path).length > 0) ?? false,
    isForbidden: (old, now) =>
      forbidden.some(([olds, news]) => olds?.some(({ xml }) => xml === old) && news?.some(({ xml }) => xml === now)),
  };
}
