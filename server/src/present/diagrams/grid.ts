// A DMN decision table as a grid.
import { present } from "../../base/collections";
import { elementsAt, follow } from "../../model/feature-paths";
import type { ModelNode } from "../../model/types";
import type { Grid, GridCell, GridColumn, GridRow } from "../../protocol";
import { idOf, type Shown, type Source } from "./picture";

const GROUPS = [
  { group: "When", columns: "input", cells: "inputEntry" },
  { group: "Then", columns: "output", cells: "outputEntry" },
  { group: "Annotation", columns: "annotation", cells: "annotationEntry" },
] as const;

/** Camunda keeps a rule's annotation in its `description`, which has no column of its own. */
const DESCRIPTIONS: GridColumn = { id: "descriptions", group: "Annotation", name: "Description", detail: "" };
const MAX_TEXT = 2000;

function textAt(node: ModelNode, ...paths: string[]): string {
  const texts = paths
    .flatMap((path) => follow(node, path))
    .map((one) => (typeof one === "string" ? one : textAt(one, "text")));
  return (texts.find((text) => text.trim()) ?? "").trim().slice(0, MAX_TEXT);
}

export function gridOf(table: ModelNode, source: Source): Grid {
  const rules = elementsAt(table, "rule");
  const heads = GROUPS.map(({ columns }) => elementsAt(table, columns));
  const columns = GROUPS.flatMap(({ group }, at) =>
    present(heads[at]).map((column): GridColumn => {
      const name = textAt(column, "label", "name", "inputExpression.text");
      const details = [
        textAt(column, "name", "inputExpression.text"),
        textAt(column, "typeRef", "inputExpression.typeRef"),
      ];
      return { id: idOf(column, source), group, name, detail: details.filter((one) => one && one !== name).join(": ") };
    }),
  );
  const isDescribed = rules.some((rule) => textAt(rule, "description"));
  const rows = rules.map((rule, number): GridRow => {
    const id = idOf(rule, source);
    const cells = GROUPS.flatMap((group, at) => {
      const entries = elementsAt(rule, group.cells);
      return present(heads[at]).map((_, column): GridCell => {
        const entry = entries[column];
        return { id: entry && idOf(entry, source), text: (entry && textAt(entry, "text")) || (at === 0 ? "-" : "") };
      });
    });
    if (isDescribed) cells.push({ id: `${id}d`, text: textAt(rule, "description") });
    return { id, number: number + 1, cells };
  });
  const policy = [textAt(table, "hitPolicy") || "UNIQUE", textAt(table, "aggregation")].join(" ").trim();
  const corner = { id: idOf(table, source), text: policy.charAt(0) + policy.slice(1).toLowerCase() };
  return { kind: "grid", corner, columns: isDescribed ? [...columns, DESCRIPTIONS] : columns, rows };
}

export function shownInTable(table: ModelNode, source: Source): Shown[] {
  const rules = elementsAt(table, "rule");
  const columns = GROUPS.flatMap((group) => elementsAt(table, group.columns));
  const cells = rules.flatMap((rule) => GROUPS.flatMap((group) => elementsAt(rule, group.cells)));
  return [
    ...[table, ...columns, ...rules, ...cells].map((node) => ({ id: idOf(node, source), nodes: [node] })),
    ...rules.flatMap((rule) => {
      const nodes = rule.children.filter(({ feature }) => feature.local === "description");
      return nodes.length ? [{ id: `${idOf(rule, source)}d`, nodes }] : [];
    }),
  ];
}
