// Writes down what was inferred from some models, as rules for a user to edit.

import { groupBy, obtain, present } from "../../base/collections";
import type { ClassRule, FeatureRule, Format, Rules } from "../../knowledge/rules";
import { findName } from "../../model/keys";
import { featureOf, isRoot, type Feature, type Model, type ModelFile, type ModelNode } from "../../model/types";
import { localName, prefixOf } from "../../syntax/xml/tree";

/** Endings that say nothing of a format. */
const COMMON = ["", ".xml", ".json"];

/** Each model is one file. Files with one kind of root make one format. */
export function suggestedRules(models: readonly Model[]): Rules {
  const roots = models.flatMap(({ nodes }) => nodes.filter(isRoot).map((root) => ({ root, nodes })));
  const kinds = groupBy(roots, ({ root }) => JSON.stringify(recognition(root)));
  const formats = [...kinds.values()].map((own): Format => {
    const { root } = present(own[0]);
    const endings = new Set(
      own.map((one) => /\.[^.]+$/.exec(present(one.root.file).path)?.[0] ?? "").filter((one) => !COMMON.includes(one)),
    );
    return {
      name: root.type.name,
      ...(endings.size > 0 && { files: [...endings].map((ending) => `*${ending}`) }),
      ...recognition(root),
      classes: classesOf([...new Set(own.map(({ nodes }) => nodes))].flat()),
    };
  });
  return { version: 1, formats };
}

function recognition({ file, xml }: ModelNode): Pick<Format, "syntax" | "starts" | "namespaces" | "roots"> {
  const { document }: ModelFile = present(file);
  if (document.syntax)
    return { syntax: document.syntax, starts: [/[{[][^:]{0,80}/.exec(document.text)?.[0].replace(/\s+/g, "") ?? "{"] };
  const { name, scope } = xml?.kind === "element" ? xml : document.root;
  const uri = scope.get(prefixOf(name));
  return { ...(uri ? { namespaces: [uri] } : { starts: [`<${name}`] }), roots: [localName(name)] };
}

function classesOf(nodes: readonly ModelNode[]): Record<string, ClassRule> {
  const classes = new Map<string, Map<string, FeatureRule>>();
  const note = (owner: ModelNode, feature: Feature, child?: ModelNode): void => {
    const rule = inferredOf(feature, child);
    if (
      Object.keys(rule).length === 0 ||
      /^(#(?!text)|xmi[:.]|xsi:)/.test(feature.name) ||
      (child && feature.local === "#text")
    )
      return;
    const features = obtain(classes, owner.type.name, () => new Map<string, FeatureRule>());
    features.set(feature.local, { ...features.get(feature.local), ...rule });
  };
  for (const node of nodes.filter(({ kind }) => kind === "element")) {
    for (const slot of node.slots) note(node, slot.feature);
    for (const child of node.children) note(node, child.feature, child);
  }
  return Object.fromEntries([...classes].map(([name, features]) => [name, { features: Object.fromEntries(features) }]));
}

/** What a feature is taken for, less what a profile or a metamodel has said already. */
function inferredOf(feature: Feature, child: ModelNode | undefined): FeatureRule {
  const { rule, role, reference, many, unique, fixed, hasGuessedNames } = feature;
  const name = child?.kind === "element" && many && !rule.key ? findName(child) : undefined;
  return {
    ...(role === "id" && !rule.id && { id: true }),
    ...(reference && !rule.reference && { reference }),
    ...(hasGuessedNames && { names: rule.names }),
    ...(many && !rule.many && { many }),
    ...(name && unique && { key: [featureOf(name.node, name.slot).local], unique }),
    ...(fixed && many && !rule.fixed && { fixed }),
  };
}
