import { describe, expect, test } from "vitest";
import { changesOf } from "../../server/src/present/changes/changes";
import { describeChange } from "../../server/src/present/changes/sentences";
import { bpmn } from "../support/editors/bpmn";
import { dmn } from "../support/editors/dmn";
import { tagged, toXml } from "../support/editors/tree";
import { compare } from "../support/engine";
import { change, diagram, eClass, ecore, element, model, uml, umlElement, withClasses } from "../support/samples";
import { scratch } from "../support/scratch";

let ids = 0;

/** Each step is an edit of the stand-in for the format's editor, with its picks in turn. Ids look generated. */
function after(editor, start, ...steps) {
  const root = structuredClone(start);
  for (const [kind, ...picks] of steps) {
    const fresh = (prefix) => `${prefix}_0${String(ids++).padStart(5, "a")}z`;
    editor.edits[kind]({
      root,
      area: editor.areas(root)[1],
      number: picks[3] ?? 1,
      fresh,
      pick: (items) => items[picks.shift() ?? 0],
    });
  }
  return root;
}

function told(old, now) {
  const comparison = compare(...[old, now].map((one) => (typeof one === "string" ? one : toXml(one))));
  const changes = changesOf(comparison);
  expect(changes.flatMap(({ differences }) => differences.map(({ id }) => id)).sort()).toEqual(
    comparison.differences.map(({ id }) => id).sort(),
  );
  return changes.map((one) => describeChange(comparison, one));
}

const process = after(bpmn, bpmn.start(), ["add", 0, 0, 0, 0], ["add", 0, 0, 1, 2], ["connect", 0, 1]);

describe("a change is one gesture", () => {
  test("a task comes with its flows, shapes and lines", () => {
    expect(told(process, after(bpmn, process, ["insert", 0, 3]))).toEqual([
      "User task Review inserted between Check and Pay",
    ]);
  });

  test("a moved shape and its lines are one change of layout", () => {
    expect(told(process, after(bpmn, process, ["nudge", 0, 0, 0, 500]))).toEqual(["Layout of P1 changed (2 figures)"]);
  });

  test("a column comes with its cells, and a rule is told by its number and its tests", () => {
    const table = after(dmn, dmn.start(), ["addRule"], ["addRule"]);
    expect(told(table, after(dmn, table, ["addColumn", 1, 1]))).toEqual(["Output column risk added to B"]);
    expect(told(table, after(dmn, table, ["removeRule", 1]))).toEqual(['Rule 2 (→ "B_out 1") deleted from B']);
  });

  test("items of a cell are told one by one, and code as lines", () => {
    const table = after(dmn, dmn.start(), ["addColumn", 0, 2], ["addRule"]);
    const withCell = (text) => (Object.assign(tagged(table, "inputEntry")[0].children[0], { text }), toXml(table));
    expect(told(withCell('"a","b"'), withCell('"b","c"'))).toEqual(['Cell kind of rule 1: "c" added; "a" removed']);
    const script = (last) =>
      model(
        `<jobs name="Run" code="let first = load();&#10;let second = first.next();&#10;return ${last}; // and done"/>`,
      );
    const { out } = scratch({ a: script("first"), b: script("second") }).cli("diff", "a", "b");
    expect(out).toContain(
      "code changed (1 line added, 1 removed)\n        let second = first.next();\n      - return first; // and done\n      + return second; // and done\n",
    );
  });

  test("apply takes a change by its id", () => {
    const now = toXml(after(bpmn, process, ["insert", 0, 3]));
    expect(scratch({ a: toXml(process), b: now }).cli("apply", "a", "b", "--only", "g1").out).toBe(now);
  });
});

test("a figure is told by the name in the neighbouring file, at the same revision", () => {
  const shape = element("children", 'xmi:type="notation:Shape" xmi:id="_s"', '<element href="shop.uml#_Payment"/>');
  const folder = scratch();
  folder.git("init", "-q");
  folder.commit({ "shop.uml": uml(umlElement("Class", "Payment")), "shop.notation": diagram() });
  folder.commit({ "shop.notation": diagram(shape) });
  folder.write({ "shop.uml": uml() });
  expect(folder.cli("diff", "--git", "HEAD~..HEAD", "shop.notation").out).toContain("Figure Payment drawn on Overview");
});

describe("only a person's questions are asked", () => {
  const merge = (base, ours, theirs, ...flags) => {
    const texts = [base, ours, theirs].map((one) => (typeof one === "string" ? one : toXml(one)));
    return scratch({ base: texts[0], ours: texts[1], theirs: texts[2] }).cli(
      "merge",
      "base",
      "ours",
      "theirs",
      ...flags,
    );
  };

  test("of two versions of the tool the higher stands, and that is told", () => {
    const savedBy = (version) =>
      change(toXml(process), ['id="Definitions"', `id="Definitions" exporterVersion="${version}"`]);
    expect(merge(savedBy("5.2.0"), savedBy("5.9.0"), savedBy("5.11.0"))).toMatchObject({
      status: 0,
      out: savedBy("5.11.0"),
      err: expect.stringContaining("1 stamp"),
    });
  });

  test("a deletion wins over a nudge", () => {
    const deleted = after(bpmn, process, ["remove", 0]);
    expect(merge(process, after(bpmn, process, ["nudge", 0, 0, 0, 500]), deleted)).toMatchObject({
      status: 0,
      out: toXml(deleted),
    });
  });

  test("layout is one question for a diagram, which --layout answers", () => {
    const [ours, theirs] = [500, 700].map((x) =>
      after(bpmn, process, ["nudge", 0, 0, 0, x], ["nudge", 1, 0, 0, x + 150]),
    );
    expect(merge(process, ours, theirs).err.match(/conflict: .*?\./g)).toEqual([
      "conflict: P1: both sides changed the same layout.",
    ]);
    expect(merge(process, ours, theirs, "--layout", "theirs")).toMatchObject({ status: 0, out: toXml(theirs) });
  });

  test("a side can be taken for one element", () => {
    const version = (a, b) => ecore(eClass("A", `instanceClassName="${a}"`), eClass("B", `instanceClassName="${b}"`));
    expect(merge(version("x", "x"), version("o", "o"), version("t", "t"), "--ours", "A", "--theirs", "B").out).toBe(
      version("o", "t"),
    );
  });

  test("two orders of a long list are a few blocks, whose halves are the two orders", () => {
    const order = (step) => withClasses(...Array.from({ length: 101 }, (_, at) => `C${(at * step) % 101}`));
    const { out } = merge(order(1), order(3), order(7));
    expect(out.match(/^<{7}/gm).length).toBeLessThanOrEqual(6);
    expect(out.replace(/^<{7}.*\n|^={7}\n[^]*?^>{7}.*\n/gm, "")).toBe(
      merge(order(1), order(3), order(7), "--prefer", "ours").out,
    );
  });
});
