// Edits decision tables as dmn-js does, and has outside tools judge them.
import { DmnModdle } from "dmn-moddle";
import { againstSchema } from "./schemas";
import { leaf, node, own, remove, repeated, tagged } from "./tree";

/** A cell names its column, so that the judge can tell where it belongs. */
const cell = ({ fresh, number }, column) =>
  node(`${column.tag}Entry`, { id: fresh("Cell") }, leaf("text", `"${column.attributes.id} ${number}"`));

function column({ fresh, pick }, tag) {
  const id = fresh("Column");
  if (tag === "output") return node(tag, { id, name: pick(["fee", "risk", "route", "team", "note"]) });
  return node(
    tag,
    { id },
    node("inputExpression", { id: fresh("Expression") }, leaf("text", pick(["age", "sum", "kind"]))),
  );
}

function insertAmong(parent, tag, at, child) {
  const last = { input: -1, inputEntry: -1, output: "input", outputEntry: "inputEntry", rule: "output" }[tag];
  parent.children.splice(parent.children.findLastIndex((one) => one.tag === last) + 1 + at, 0, child);
}

const isFree = (table, name) => !own(table, "output").some(({ attributes }) => name && attributes.name === name);

export const dmn = {
  start: () =>
    node(
      "definitions",
      {
        xmlns: "https://www.omg.org/spec/DMN/20191111/MODEL/",
        id: "D",
        name: "Fees",
        namespace: "http://example.org/dmn",
      },
      ...["A", "B"].map((id) =>
        node(
          "decision",
          { id, name: id },
          node(
            "decisionTable",
            { id: `${id}_table`, hitPolicy: "FIRST" },
            node("output", { id: `${id}_out`, name: "result" }),
          ),
        ),
      ),
    ),
  areas: (root) => tagged(root, "decisionTable"),
  building: ["addColumn", "addRule"],
  edits: {
    addColumn(context) {
      const { area, pick, number } = context;
      const added = column(context, pick(["input", "output"]));
      if (!isFree(area, added.attributes.name)) return;
      const at = number % (own(area, added.tag).length + 1);
      insertAmong(area, added.tag, at, added);
      for (const rule of own(area, "rule")) insertAmong(rule, `${added.tag}Entry`, at, cell(context, added));
    },
    removeColumn({ area, pick }) {
      const tag = pick(["input", "output"]);
      const at = own(area, tag).indexOf(pick(own(area, tag)));
      if (own(area, tag).length < 2) return;
      const gone = [own(area, tag)[at], ...own(area, "rule").map((rule) => own(rule, `${tag}Entry`)[at])];
      remove(area, (one) => gone.includes(one));
    },
    moveColumn({ area, pick }) {
      const tag = pick(["input", "output"]);
      const at = own(area, tag).indexOf(pick(own(area, tag)));
      for (const [parent, kind] of at < 0
        ? []
        : [[area, tag], ...own(area, "rule").map((rule) => [rule, `${tag}Entry`])]) {
        const moved = own(parent, kind)[at];
        remove(parent, (one) => one === moved);
        insertAmong(parent, kind, 0, moved);
      }
    },
    addRule(context) {
      const { area, fresh, number } = context;
      const cells = [...own(area, "input"), ...own(area, "output")].map((one) => cell(context, one));
      insertAmong(area, "rule", number % (own(area, "rule").length + 1), node("rule", { id: fresh("Rule") }, ...cells));
    },
    removeRule({ area, pick }) {
      const rule = pick(own(area, "rule"));
      remove(area, (one) => one === rule);
    },
    type({ area, pick, number }) {
      const [text] = pick(tagged(area, ".*Entry"))?.children ?? [];
      if (text) text.text = text.text.replace(/\d+"$/, `${number}"`);
    },
    rename({ area, pick }) {
      const name = pick(["fee", "risk", "total"]);
      if (isFree(area, name)) pick(own(area, "output")).attributes.name = name;
    },
    policy({ area, pick }) {
      const [hitPolicy, aggregation] = pick([["FIRST"], ["COLLECT"], ["COLLECT", "SUM"], ["ANY"]]);
      Object.assign(area.attributes, { hitPolicy, aggregation });
    },
  },
  async judge(text) {
    const { rootElement, warnings } = await new DmnModdle().fromXML(text, "dmn:Definitions");
    const inTable = ({ id, input = [], output = [], rule = [], hitPolicy, aggregation }) => [
      ...repeated(output.map(({ name }) => name)).map((name) => `two outputs ${name}`),
      ...(aggregation && hitPolicy !== "COLLECT" ? [`${id} aggregates without collecting`] : []),
      ...rule.flatMap(({ id: row, inputEntry = [], outputEntry = [] }) => {
        const cells = [...inputEntry, ...outputEntry].map((one) => /^"(\S+)/.exec(one.text)?.[1]);
        const columns = [...input, ...output].map((one) => one.id);
        const fits = cells.length === columns.length && cells.every((one, at) => !one || one === columns[at]);
        return fits ? [] : [`${row} has ${cells} under ${columns}`];
      }),
    ];
    return [
      ...againstSchema(text, "node_modules/dmn-moddle/resources/dmn/xsd/DMN13.xsd"),
      ...warnings.map(({ message }) => message),
      ...rootElement.drgElement.flatMap(({ decisionLogic }) => inTable(decisionLogic)),
    ];
  },
};
