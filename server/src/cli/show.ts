import type { Command } from "commander";
import { present } from "../base/collections";
import { InputError } from "../base/errors";
import { readModel, sourceAt } from "../files/models/sources";
import { follow, type Found } from "../model/feature-paths";
import { labelOf, pathOf, typeLabelOf } from "../model/names";
import { elementNamed, elementsNamed } from "../model/query";
import { rootsOf } from "../model/references/resolver";
import type { Model, ModelNode } from "../model/types";
import { propertiesOf } from "../present/properties";
import { printable } from "../present/reports/text";
import { formatOption, inputOptions, withKnowledgeFlags, type CommonFlags } from "./options";
import { printJson } from "./output";
import { stdout } from "./streams";

type Flags = Pick<CommonFlags, "metamodel" | "rules" | "format">;

export function addShow(program: Command): void {
  const command = program
    .command("show")
    .description("print an element, or the value at a feature path")
    .argument("<file>")
    .argument("[path]", "an element, such as shop/Order or #id, and perhaps features: shop/Order/buyer.eType.name")
    .addOption(formatOption());
  withKnowledgeFlags(command, "modelmerge show shop.ecore shop/Order.eStructuralFeatures.name").action(
    (file: string, path: string | undefined, flags: Flags) => {
      const model = readModel(sourceAt(file), inputOptions(flags));
      const found =
        path === undefined ? rootsOf(present(model.root.children[0]), (node) => node) : lookUp(model, path, file);
      if (flags.format === "json")
        printJson({ version: 1, values: found.map((one) => (typeof one === "string" ? one : elementJson(one))) });
      else
        stdout.write(
          found
            .flatMap(linesOf)
            .map((line) => `${printable(line)}\n`)
            .join(""),
        );
    },
  );
}

/** Names may hold dots, so the longest start of the path that names an element is the element. */
function lookUp(model: Model, path: string, file: string): Found[] {
  for (let cut = path.length; cut > 0; cut = path.lastIndexOf(".", cut - 1)) {
    if (elementsNamed(model, path.slice(0, cut)).length === 0) continue;
    const node = elementNamed(model, path.slice(0, cut), file);
    const features = path.slice(cut + 1);
    const found = follow(node, features || undefined);
    const [first = ""] = features.split(".");
    if (found.length === 0 && !node.type.allows(first) && follow(node, first).length === 0)
      throw new InputError(file, `${pathOf(node)} has no feature ${first}`);
    const steps = features.split(".");
    const link = steps
      .slice(1)
      .flatMap((_, at) => follow(node, steps.slice(0, at + 1).join(".")))
      .find((one) => typeof one === "string");
    if (found.length === 0 && link !== undefined)
      throw new InputError(file, `${features} leads to ${link}, which is no element of this file`);
    return found;
  }
  throw new InputError(file, `no element has the path ${path}`);
}

function childrenOf({ children }: ModelNode): ModelNode[] {
  return children.filter(({ kind }) => kind === "element");
}

function linesOf(found: Found): string[] {
  if (typeof found === "string") return found.split(/\r?\n/);
  return [
    `${typeLabelOf(found)} ${pathOf(found)}`,
    ...propertiesOf(found).map(({ feature, values }) => `  ${feature.label}: ${values.join(", ")}`),
    ...childrenOf(found).map((child) => `  ${child.feature.label}: ${typeLabelOf(child)} ${labelOf(child)}`.trimEnd()),
  ];
}

function elementJson(node: ModelNode): object {
  const brief = (one: ModelNode): object => ({ type: one.type.name, label: labelOf(one), path: pathOf(one) });
  return {
    ...brief(node),
    features: Object.fromEntries(propertiesOf(node).map(({ feature, values }) => [feature.label, values])),
    children: childrenOf(node).map((child) => ({ feature: child.feature.label, ...brief(child) })),
  };
}
