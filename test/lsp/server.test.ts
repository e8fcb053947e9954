import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CancellationTokenSource } from "vscode-languageserver/node";
import {
  change,
  eAttribute,
  eClass,
  ecore,
  element,
  eReference,
  model,
  NEW_SHOP,
  OLD_SHOP,
  uml,
  umlElement,
} from "../support/samples";
import { scratch } from "../support/scratch";
import { serve } from "../support/server";

const sized = (size) => model(`<item size="${size}"/>`);
const ACCEPT_ALL = { kind: "accept", selection: "all" };

test("rows align both trees, fold what is unchanged, and decide whole subtrees", async () => {
  const version = (size) =>
    model(
      element(
        "groups",
        'name="g"',
        ...[..."abcdefg"].map((name) => `<items name="${name}"/>`),
        `<items name="z" x="${size}" y="${size}"/>`,
      ),
      `<last x="${size}"/>`,
    );
  const folder = scratch({ a: version(1), b: version(2) });
  const { ask, files, rows, act } = await serve(folder);
  await ask("open", { subject: files("a", "b") });
  const [, group, fold, item] = await rows();
  expect([group.differences, fold.count, item.ours.label, item.theirs.mark]).toEqual([2, 7, "z", "changed"]);
  expect((await act({ kind: "accept", selection: { subtree: group.key } })).summary).toMatchObject({
    differences: 3,
    accepted: 2,
  });
  expect(await ask("seek", { from: 0 })).toBe(4);
  const { length } = await rows();
  await ask("toggle", { key: fold.key });
  expect(await rows()).toHaveLength(length + 6);
});

test("the top of a long list comes ahead of the rest, just as it will be, and its trees start closed", async () => {
  const group = (at, size, ...more) =>
    element(
      "groups",
      `xmi:id="g${at}" name="g${at}"`,
      `<items xmi:id="i${at}" name="i${at}" size="${size}"/>`,
      ...more,
    );
  const groups = (size) => Array.from({ length: 600 }, (_, at) => group(at + 1, size));
  // The last element moves into the first group, and so is listed there.
  const late = '<items xmi:id="late" name="late"/>';
  const folder = scratch({
    a: model(group(0, 1), ...groups(1), group(601, 1, late)),
    b: model(group(0, 2, late), ...groups(2), group(601, 1)),
  });
  const { ask, files } = await serve(folder);
  await ask("open", { subject: files("a", "b") });
  const range = { pane: { groupBy: "element", hide: ["ignored"], search: "" }, start: 0, end: 20 };
  const first = await ask("rows", { ...range, partial: true });
  const whole = await ask("rows", range);
  expect([first.partial, first.total, whole.partial, whole.total]).toEqual([true, 20, undefined, 1203]);
  expect(first.rows).toEqual(whole.rows);
  expect(first.rows[2].sentence).toContain("late moved");

  const trees = () => ask("rows", { pane: "trees", start: 0, end: 5 });
  expect((await trees()).total).toBe(1);
  await ask("reveal", { pane: "trees", key: "d1" });
  expect((await trees()).rows.map(({ ours }) => ours?.label).slice(1, 3)).toEqual(["g0", "i0"]);
});

test("the details tell two targets with one name apart", async () => {
  const pointing = (to) =>
    ecore(
      eClass("A", "", eAttribute("x")),
      eClass("B", "", eAttribute("x")),
      eClass("C", "", eReference("r", "A", `eKeys="#//${to}/x"`)),
    );
  const { ask, files } = await serve(scratch({ a: pointing("A"), b: pointing("B") }));
  await ask("open", { subject: files("a", "b") });
  const [{ name, changed, values }] = (await ask("detail", { key: "d1" })).properties;
  const textOf = (runs) => runs.map(({ text }) => text).join("");
  expect([name, changed, textOf(values.ours), textOf(values.theirs)]).toEqual(["eKeys", true, "p/A/x", "p/B/x"]);
});

test("a diagram that both sides rearranged has the coordinates of one", async () => {
  const base = readFileSync("test/cases/bpmn-both-add-tasks/base.bpmn", "utf8");
  const folder = scratch({
    base,
    ours: change(base, ['y="80"', 'y="300"']),
    theirs: change(base, ['x="400"', 'x="450"']),
  });
  const { ask, files } = await serve(folder);
  await ask("open", { subject: files("base", "ours", "theirs") });
  const { nodes } = await ask("diagram", {});
  expect(nodes.map(({ box }) => [box.x, box.y])).toEqual([
    [200, 300],
    [400, 300],
  ]);
});

test("every difference and conflict has a row, even where the sides moved elements into each other", async () => {
  const pack = (name, ...children) => umlElement("Package", name, ...children);
  const folder = scratch({
    base: uml(pack("P"), pack("Q")),
    ours: uml(pack("P", pack("Q"), pack("New"))),
    theirs: uml(pack("Q", pack("P"))),
  });
  const { ask, files, rows } = await serve(folder);
  await ask("open", { subject: files("base", "ours", "theirs") });
  const text = JSON.stringify(await rows());
  for (const words of ["inside itself", "Package Q moved", "Package P moved", "Package New added"])
    expect(text).toContain(words);
});

test("saving overwrites nothing once either file has changed, but can still write elsewhere", async () => {
  const folder = scratch({ a: sized(1), b: sized(2) });
  const { ask, files, act } = await serve(folder);
  await ask("open", { subject: files("a", "b") });
  await act(ACCEPT_ALL);
  expect(await ask("save", { unsaved: { [folder.path("a")]: sized(9) } })).toEqual({
    status: "changed",
    path: folder.path("a"),
  });
  folder.write({ b: sized(3) });
  expect(await ask("save")).toEqual({ status: "changed", path: folder.path("b") });
  await ask("save", { path: folder.path("c") });
  expect([folder.read("a"), folder.read("c")]).toEqual([sized(1), sized(2)]);
});

test("unsaved text keeps the file's encoding, and is refused if the editor garbled it", async () => {
  const latin = (size) => change(sized(size), ["UTF-8", "ISO-8859-1"], ["<item", '<item name="é"']);
  const folder = scratch({ a: Buffer.from(latin(1), "latin1"), b: Buffer.from(latin(2), "latin1") });
  const { ask, files } = await serve(folder);
  const unsaved = { [folder.path("a")]: latin(5) };
  await ask("open", { subject: files("a", "b"), unsaved });
  await ask("save", { unsaved });
  expect(folder.bytes("a").toString("latin1")).toBe(latin(5));
  const garbled = { [folder.path("a")]: latin(5).replace("é", "\uFFFD") };
  await expect(ask("open", { subject: files("a", "b"), unsaved: garbled })).rejects.toThrow(
    "does not read this file as iso-8859-1",
  );
});

test("saved decisions apply to the same comparison, and to no other", async () => {
  const folder = scratch({ a: OLD_SHOP, b: NEW_SHOP });
  const { ask, files, act } = await serve(folder);
  await ask("open", { subject: files("a", "b") });
  const { decisions } = await act({ kind: "accept", selection: { ids: ["d5"] } });
  expect(decisions).toMatchObject({ version: 1, states: "uuuuaa" });
  for (const [names, accepted] of [
    [["a", "b"], 2],
    [["b", "a"], 0],
  ]) {
    await ask("open", { subject: files(...names) });
    expect((await ask("restore", { decisions })).summary.accepted).toBe(accepted);
  }
});

test.for([true, false])(
  "completing a git merge asks only about hand edits and open conflicts (driver: %s)",
  async (withDriver) => {
    const folder = scratch().diverge(...[1, 2, 3].map((size) => ({ "дом/m.xmi": sized(size) })));
    folder.git("config", "core.autocrlf", "true");
    if (withDriver) folder.cli("git", "install");
    folder.tryGit("rebase", "theirs");
    const { ask, act } = await serve(folder);
    const open = () =>
      ask("open", { subject: { kind: "conflict", path: folder.path("дом/m.xmi") }, settings: { trusted: true } });
    expect((await open()).summary.labels.theirs).toContain("your commit");
    expect((await ask("save", { complete: true })).questions).toEqual([
      "The file will still have markers for 1 conflict.",
    ]);

    folder.write({ "дом/m.xmi": sized(7) });
    await open();
    expect((await act(ACCEPT_ALL)).summary.openConflicts).toBe(1);
    await act({ kind: "take", conflict: "c1", side: "theirs" });
    const { questions } = await ask("save", { complete: true });
    expect([questions, folder.read("дом/m.xmi")]).toEqual([
      ["m.xmi was edited by hand, and those edits will be lost."],
      sized(7),
    ]);
    await ask("save", { complete: true, confirmed: questions });
    expect([folder.git("show", ":дом/m.xmi"), folder.read("дом/m.xmi")]).toEqual([
      sized(2),
      sized(2).replaceAll("\n", "\r\n"),
    ]);
  },
);

test("markers without a base are compared as two halves, and an undecided half is not dropped unasked", async () => {
  const folder = scratch({
    m: change(sized(1), [
      '  <item size="1"/>\n',
      '<<<<<<< a\n  <item size="1"/>\n=======\n  <item size="2"/>\n>>>>>>> b\n',
    ]),
  });
  const { ask, act } = await serve(folder);
  await ask("open", { subject: { kind: "conflict", path: folder.path("m") } });
  expect((await ask("save")).questions).toEqual(["Their half of 1 undecided difference will be lost."]);
  await act(ACCEPT_ALL);
  await ask("save", { complete: true });
  expect(folder.read("m")).toBe(sized(2));
});

test("a long comparison leaves the server answering, and gives way to the next when it is cancelled", async () => {
  const many = (size) =>
    model(Array.from({ length: 200_000 }, (_, at) => `<items name="n${at}" size="${size}"/>`).join(""));
  const folder = scratch({ a: sized(1), b: sized(2), big1: many(1), big2: many(2) });
  const { ask, files, rows, settled, activities } = await serve(folder, { options: { extension: true } });
  await settled();
  await ask("open", { subject: files("a", "b") });
  const source = new CancellationTokenSource();
  const long = ask("open", { id: "long", subject: files("big1", "big2") }, source.token);
  const next = ask("open", { id: "next", subject: files("b", "a") });
  await expect
    .poll(() => activities.at(-1)?.operations.map(({ name, state }) => `${name} ${state}`), { timeout: 30_000 })
    .toEqual(["Compare big1 running", "Compare b waiting"]);
  expect(await rows()).not.toHaveLength(0);
  source.cancel();
  await expect(long).rejects.toThrow("cancelled");
  expect((await next).summary.differences).toBe(1);
  await expect(ask("rows", { id: "long", start: 0, end: 1 })).rejects.toThrow("No comparison has the id long");
});
