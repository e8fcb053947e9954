import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { mergeDecisions } from "../../server/src/engine/engine";
import { Gallery } from "../../server/src/present/diagrams/gallery";
import { archi } from "../support/editors/archi";
import { tagged, toXml } from "../support/editors/tree";
import { compare, compare3 } from "../support/engine";
import { feeTable } from "../support/fees";
import { scratch } from "../support/scratch";

const textsIn = ({ strokes }) => strokes.flatMap(({ text }) => text ?? []).join(" ");
const order = (version) => readFileSync(`examples/order/${version}.bpmn`, "utf8");

test("the result is drawn from the decisions, and each side has its own marks", () => {
  const comparison = compare3(order("base"), order("ours"), order("theirs"));
  const gallery = new Gallery(comparison);
  const [exhibit] = gallery.own();
  const result = (prefer) => textsIn(gallery.draw(exhibit, "result", mergeDecisions(comparison, { prefer })));
  expect([result("ours"), result("theirs")]).toEqual([
    expect.stringMatching(/address.*Take payment.*Tell the/),
    expect.stringMatching(/Review order.*Take payment.*Tell the/),
  ]);
  const decisions = mergeDecisions(comparison);
  const marked = (panel) => {
    const marks = gallery.marksOf(exhibit, panel, decisions);
    return gallery
      .draw(exhibit, panel, decisions)
      .spots.flatMap(({ id, kind, name }) => (kind === "figure" && marks[id] ? `${name} ${marks[id].kind}` : []));
  };
  expect([marked("ours"), marked("theirs")]).toEqual([
    ["Check order and address conflict", "Take payment added"],
    ["Review order conflict", "Tell the customer added"],
  ]);
});

test("a view has changed where an element that it shows has, and a deleted figure keeps its place", () => {
  const root = archi.start();
  let ids = 0;
  for (const [kind, at] of [
    ["add", 0],
    ["add", 1],
    ["draw", 0],
    ["draw", 1],
  ])
    archi.edits[kind]({
      root,
      area: root.children[0],
      pick: (items) => items[at],
      fresh: (prefix) => `${prefix}${ids++}`,
      number: 200 * at,
    });
  const old = toXml(root);
  tagged(root, "element")[0].children.pop();
  const comparison = compare(old, toXml(root).replace("Teller", "Cashier"));
  const gallery = new Gallery(comparison);
  const [exhibit, ...others] = gallery.all();
  const decisions = { states: comparison.differences.map(() => "unresolved"), typed: new Map() };
  const marks = gallery.marksOf(exhibit, "theirs", decisions);
  const spots = gallery
    .draw(exhibit, "theirs", decisions)
    .spots.map(({ id, name, box, absent }) => [name, box.x, marks[id].kind, absent]);
  expect([others, spots]).toEqual([
    [],
    [
      ["Cashier", 0, "changed", undefined],
      ["Clerk", 200, "deleted", true],
    ],
  ]);
});

test("Markdown shows a changed decision table as a table", () => {
  const folder = scratch({
    a: feeTable(['"gold"', "5"], ['"old"', "9"]),
    b: feeTable(['"gold"', "4|3"], ['"new"', "20"]),
  });
  expect(folder.cli("diff", "a", "b", "--format", "markdown").out.replaceAll("\\", "")).toContain(
    [
      "| Unique | When: Customer | Then: fee |",
      "| --- | --- | --- |",
      '| 1 | "gold" | ~ 5 → 4|3 |',
      '| − 2 | "old" | 9 |',
      '| + 2 | "new" | 20 |',
    ].join("\n"),
  );
});

test("the manual's notation draws a plant", () => {
  const [, rules] = /```json\n([^]*?)```/.exec(readFileSync("docs/notations.md", "utf8"));
  const plant = (...more) =>
    `<plant name="Mill"><valve id="a" name="inlet" x="0" y="0"/><valve id="b" name="outlet" x="200" y="0"/>${more.join("")}</plant>`;
  const { out } = scratch({ ".modelmerge.json": rules, a: plant(), b: plant('<pipe from="a" to="b"/>') }).cli(
    "diff",
    "a",
    "b",
    "--format",
    "html",
  );
  expect(out).toMatch(/<h3>Mill<\/h3>[^]*>outlet<[^]*<g class="added">.*<path d="M40 20L200 20"/);
});
