import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { change, eAttribute, eClass, ecore, model, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { CLI, scratch } from "../support/scratch";

const shop = () => scratch({ "old.ecore": OLD_SHOP, "new.ecore": NEW_SHOP });
const PAIR = ["old.ecore", "new.ecore"];
const TRIPLE = ["base", "ours", "theirs"];
const sized = (size, ...more) => model(`<item size="${size}"/>`, ...more);

describe("diff", () => {
  test("prints the JSON of the contract", () => {
    const { status, out } = shop().cli("diff", ...PAIR, "--format", "json");
    const report = JSON.parse(out);
    expect([status, report.version, report.conflicts]).toEqual([1, 1, []]);
    expect(report.differences[0]).toMatchObject({
      id: "d1",
      kind: "change",
      category: "content",
      file: "old.ecore",
      element: { type: "EClass", label: "Client", path: "shop/Client" },
      feature: "name",
      old: "Customer",
      new: "Client",
      requires: [],
      match: { by: "similarity" },
    });
    expect(report.differences[4].requires).toEqual(["d6"]);
  });

  test("exits 0 without differences, and colours only when asked or on a terminal", () => {
    const folder = shop();
    expect(folder.cli("diff", "old.ecore", "old.ecore")).toMatchObject({ status: 0, out: "No differences.\n" });
    expect(folder.cli("diff", ...PAIR).out).toContain("g1 ~ Class Customer renamed to Client\n");
    expect(folder.cli("diff", ...PAIR, "--color", "always").out).toContain("\x1B[32m+ Class Voucher");
  });

  test("with a base, gives sides and conflicts", () => {
    const folder = scratch({ base: sized(1), ours: sized(2, "<a/>"), theirs: sized(3, "<a/>") });
    const { differences, conflicts } = JSON.parse(
      folder.cli("diff", "ours", "theirs", "--base", "base", "--format", "json").out,
    );
    expect(differences.map(({ side }) => side)).toEqual(["ours", "theirs", "ours", "theirs"]);
    expect(conflicts).toMatchObject([
      { kind: "real", differences: ["d1", "d2"] },
      { kind: "pseudo", differences: ["d3", "d4"] },
    ]);
  });

  test("compares folders, and names the other files that differ", () => {
    const folder = scratch({
      "a/x/m.xmi": sized(1),
      "b/x/m.xmi": sized(2),
      "b/new.xmi": sized(1),
      "a/notes.txt": "1",
      "b/notes.txt": "2",
    });
    const { differences, otherFiles } = JSON.parse(folder.cli("diff", "a", "b", "--format", "json").out);
    expect(differences.map(({ file, kind }) => `${file} ${kind}`)).toEqual(["x/m.xmi change", "new.xmi add"]);
    expect(otherFiles).toEqual(["notes.txt"]);
    expect(folder.cli("diff", "a", "a").status).toBe(0);
  });

  test("model text cannot steer the terminal", () => {
    const { out } = scratch({ a: sized(1), b: sized("\u009B31m&#xD;x") }).cli("diff", "a", "b");
    expect(out).toContain('to "\\u009b31m\\u000dx"');
  });

  test("a reader that stops early is no trouble", () => {
    const many = (size) => model(...Array.from({ length: 5000 }, (_, at) => `<items name="n${at}" size="${size}"/>`));
    expect(scratch({ a: many(1), b: many(2) }).run("sh", ["-c", `node '${CLI}' diff a b | head -c 1`]).err).toBe("");
  });
});

describe("apply", () => {
  test("takes all, some or a list from a file", () => {
    const folder = shop().write({ ids: "\uFEFFd1\r\n\r\n", none: "" });
    const renamed = change(OLD_SHOP, ["Customer", "Client"]);
    expect(folder.cli("apply", ...PAIR, "--all").out).toBe(NEW_SHOP);
    expect(folder.cli("apply", ...PAIR, "--only", "d1").out).toBe(renamed);
    expect(folder.cli("apply", ...PAIR, "--only-from", "ids").out).toBe(renamed);
    expect(folder.cli("apply", ...PAIR, "--only-from", "none").out).toBe(OLD_SHOP);
  });

  test("reverts in the new file, and tells beforehand what goes along", () => {
    const folder = shop();
    expect(folder.cli("apply", ...PAIR, "--only", "d1", "--revert").out).toBe(change(NEW_SHOP, ["Client", "Customer"]));
    const { out } = folder.cli("apply", ...PAIR, "--only", "d6", "--revert", "--dry-run", "--format", "json");
    expect(JSON.parse(out)).toEqual({ version: 1, first: ["d5"], chosen: ["d6"], together: [] });
  });

  test("writes in place through a link, and keeps the mode", () => {
    const folder = shop();
    chmodSync(folder.path("old.ecore"), 0o640);
    symlinkSync("old.ecore", folder.path("link"));
    expect(folder.cli("apply", ...PAIR, "--all", "-o", "link").status).toBe(0);
    expect(folder.read("old.ecore")).toBe(NEW_SHOP);
    expect(lstatSync(folder.path("link")).isSymbolicLink()).toBe(true);
    expect(statSync(folder.path("old.ecore")).mode & 0o777).toBe(0o640);
    expect(readdirSync(folder.root).sort()).toEqual(["link", "new.ecore", "old.ecore"]);
  });
});

describe("merge", () => {
  test("marks conflicts and tells them, in sentences or in JSON", () => {
    const folder = scratch({ base: sized(1), ours: sized(2), theirs: sized(3, "<a/>") });
    const { status, out, err } = folder.cli("merge", ...TRIPLE, "--path", "m.xmi", "--marker-size", "9");
    expect([status, out.includes("<<<<<<<<< ours\n")]).toEqual([1, true]);
    expect(err).toMatch(
      /^modelmerge: m\.xmi: conflict: Item: both sides changed the same value\. Ours: .*"2"\. Theirs: .*"3"\. Taking ours gives "2"; taking theirs gives "3"\.\n$/,
    );
    expect(JSON.parse(folder.cli("merge", ...TRIPLE, "-o", "out", "--format", "json").out).conflicts).toHaveLength(1);
    expect(folder.cli("merge", ...TRIPLE, "--prefer", "ours")).toMatchObject({ status: 0, out: sized(2, "<a/>") });
    expect(folder.cli("merge", ...TRIPLE, "--accept", "d2", "--reject", "d3")).toMatchObject({
      status: 0,
      out: sized(3),
    });
    expect(folder.cli("merge", ...TRIPLE, "--accept", "d2", "--reject", "d2").err).toContain(
      "--reject wins over --accept for d2",
    );
  });

  test("--additive drops deletions", () => {
    const both = ecore(eClass("A", "", eAttribute("x")), eClass("B"));
    const folder = scratch({
      base: both,
      ours: ecore(eClass("A"), eClass("B")),
      theirs: ecore(eClass("A", "", eAttribute("x"))),
    });
    expect(folder.cli("merge", ...TRIPLE, "--additive")).toMatchObject({ status: 0, out: both });
  });
});

test.for([
  [["apply", "old.ecore", "bad", "--all"], "bad:2:1: found </a>, but <b> from line 1 is still open"],
  [["apply", "old.ecore", "gone", "--all"], "gone: cannot be read: no such file or folder"],
  [["apply", ...PAIR, "--only", "d99"], "--only: no difference has the id d99"],
  [["apply", ...PAIR], "choose the differences"],
  [["apply", ...PAIR, "--all", "--threshold", "2"], "Give a number from 0 to 1"],
  [["apply", ...PAIR, "--all", "--cache-size", "colour=5"], "The kinds are type, name, content, references"],
  [["apply", ...PAIR, "--all", "--metamodel", "plain"], "plain:1:1: this is not a metamodel"],
  [["apply", ...PAIR, "--all", "--rules", "bad"], "bad:1:1: not valid JSON"],
  [["merge", "old.ecore", "bad", "new.ecore"], "bad:2:1"],
  [["apply", ...PAIR, "--all"], "out: cannot be written: it is read-only", 0o444],
])("trouble exits 2 with one line, and touches no output: %j", ([args, message, mode = 0o644]) => {
  const folder = shop().write({ bad: "<a><b>\n</a>", plain: "<a/>", out: "kept" });
  chmodSync(folder.path("out"), mode);
  const { status, err } = folder.cli(...args, "-o", "out");
  expect([status, err.trimEnd().split("\n").length, folder.read("out")]).toEqual([2, 1, "kept"]);
  expect(err).toContain(message);
});
