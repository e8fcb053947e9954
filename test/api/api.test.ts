import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { change, eAttribute, eClass, ecore, eReference, model, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { scratch } from "../support/scratch";

const api = createRequire(import.meta.url)("../../dist/index.js");

function library() {
  const folder = scratch();
  cpSync("examples/library", folder.root, { recursive: true });
  return folder;
}

test("a wrong argument is named", () => {
  const input = { name: "m.xml", content: "<a/>" };
  expect(() => api.merge(input, input, input, { prefer: "their" })).toThrow(
    `prefer must be "ours" or "theirs", but is 'their'`,
  );
  expect(() => api.compare(input)).toThrow("new must be a path, or { name, content }");
  expect(() => api.load({ name: "m.xml" })).toThrow("input must be a path");
  expect(() => api.check("models")).toThrow("paths must be a list of strings, but is 'models'");
  expect(() => api.compare(input, input, { metamodels: "m.ecore" })).toThrow("metamodels must be a list");
  expect(() => api.compare(input, input).apply("d1")).toThrow("ids must be a list");
});

test("the package exports five functions", () => {
  expect(Object.keys(api).sort()).toEqual(["check", "compare", "load", "merge", "openVersions"]);
});

test("compares, applies, merges, checks and reads", () => {
  const folder = scratch({ "old.ecore": OLD_SHOP, "bad.ecore": ecore(eClass("A", 'eSuperTypes="#//B"')) });
  const [old, now] = [folder.path("old.ecore"), { name: "new.ecore", content: NEW_SHOP }];
  const compared = api.compare(old, now);
  expect(compared.differences[0].message).toBe("Class Customer renamed to Client");
  compared.apply(["d1"]).save(folder.path("out.ecore"));
  expect(folder.read("out.ecore")).toBe(change(OLD_SHOP, ["Customer", "Client"]));
  expect(api.compare(old, now, { elements: ["Product"] }).differences).toHaveLength(1);
  const other = { name: "x.ecore", content: change(OLD_SHOP, ["Customer", "Customers"]) };
  expect(api.merge(old, other, now).conflicts).toHaveLength(1);
  expect(Buffer.from(api.merge(old, other, now, { prefer: "theirs" }).files[0].bytes).toString()).toBe(NEW_SHOP);
  expect(api.check([folder.path("bad.ecore")])).toMatchObject([{ check: "dangling-reference", line: 3 }]);
  const [buyer] = api.load(old).find("Order/buyer");
  expect([buyer.type, buyer.parent.label, buyer.get("eType")[0].path, buyer.features]).toEqual([
    "EReference",
    "Order",
    "shop/Customer",
    expect.arrayContaining(["name"]),
  ]);
  expect(() => api.load({ name: "x", content: "<a>" })).toThrow("x:1:1: <a> is never closed");
});

describe("one view over versions", () => {
  test("the example compiles and runs, and a feature of some versions cannot be set without narrowing", () => {
    const folder = library();
    const before = folder.read("town.xmi");
    mkdirSync(folder.path("node_modules"));
    symlinkSync(resolve("."), folder.path("node_modules/modelmerge"));
    folder.cli("types", "v1.ecore", "v2.ecore", "v3.ecore", "-o", "library.d.ts");
    folder.write({
      "misuse.ts": [
        'import type { Book } from "./library";',
        'export const a = (book: Book) => (book.shelf = "A1");',
        'export const b = (book: Book) => book.$version !== "v1" && (book.isbn = "1");',
        'export const c = (book: Book) => book.$version === "v2" && (book.genre = "Travel");',
        'export const d = (book: Book) => book.$version === "v3" && (book.isbn = book.shelf = book.title = "fine");',
      ].join("\n"),
    });
    const { out } = folder.run(process.execPath, [
      resolve("node_modules/typescript/bin/tsc"),
      "--strict",
      "--module",
      "node16",
      "--skipDefaultLibCheck",
      "upgrade.ts",
      "misuse.ts",
    ]);
    expect(out.match(/^\S+\(\d+/gm)).toEqual(["misuse.ts(2", "misuse.ts(3", "misuse.ts(4"]);

    expect(folder.run(process.execPath, ["upgrade.js"]).out.split("\n")).toEqual([
      "v1: Tides, 96 pages of Poetry, by Second writer",
      "v1: The Long Field, 412 pages of Novel, by First writer",
      "v3: Tides, 96 pages of Poetry, by Second writer, on shelf A1",
      "v3: The Long Field, 412 pages of Novel, by First writer, on shelf A1",
      "",
    ]);
    expect(folder.read("town.xmi")).toBe(change(before, ["Town", "City"]));
    expect(folder.cli("check", "city.xmi").out).toBe("No problems in 1 file.\n");
  });

  test("adding, removing and moving objects edits the text, and misuse throws", () => {
    const folder = library();
    const before = folder.read("town.xmi");
    const view = api.openVersions(["v1.ecore", "v2.ecore", "v3.ecore"].map(folder.path));
    const town = view.load(folder.path("town.xmi"));
    const [root] = town.roots;
    const [tides, field] = root.books;
    expect(() => (tides.shelf = "A")).toThrow(TypeError);
    expect(() => (tides.pageCount = "many")).toThrow("pageCount of Book in v1 cannot hold this value");
    expect(() => (tides.author = view.create("v2", "Author"))).toThrow("cannot hold");
    root.authors = [Object.assign(view.create("v1", "Author"), { name: "A & B" }), root.authors[1]];
    expect(() => town.save()).toThrow("author of Book refers to an object of class Author that is not in this file");
    field.author = undefined;
    tides.genre = "Science";
    town.save();
    expect(folder.read("town.xmi")).toBe(
      change(before, [' author="//@writers.0"', ""], ["First writer", "A &amp; B"], ["Poems", "Science"]),
    );
  });

  test("opposites, containers, ids and unknown content are kept right", () => {
    const metamodel = ecore(
      eClass("Root", "", eReference("items", "Item", 'upperBound="-1" containment="true" eOpposite="#//Item/root"')),
      eClass(
        "Item",
        "",
        eAttribute("name"),
        eReference("root", "Root", 'transient="true" eOpposite="#//Root/items"'),
        eReference("next", "Item", 'eOpposite="#//Item/previous"'),
        eReference("previous", "Item", 'eOpposite="#//Item/next"'),
      ),
    );
    const folder = scratch({
      "1.ecore": metamodel,
      "2.ecore": change(metamodel, ["example.org/m", "example.org/m2"]),
      "m.xmi": model('<items xmi:id="a" odd="1">\n  <more/>\n</items>', '<items xmi:id="b"/>'),
    });
    const view = api.openVersions(["1.ecore", "2.ecore"].map(folder.path));
    const file = view.load(folder.path("m.xmi"));
    const [a, b] = file.roots[0].items;
    a.next = b;
    file.roots[0].items = [a, b, view.create("v1", "Item")];
    file.save();
    expect([b.previous === a, a.root === file.roots[0]]).toEqual([true, true]);
    expect(folder.read("m.xmi").replace(/"_[\w-]{22}"/, '"new"')).toBe(
      model(
        '<items xmi:id="a" next="b" odd="1">\n  <more/>\n</items>',
        '<items xmi:id="b" previous="a"/>',
        '<items xmi:id="new"/>',
      ),
    );
  });
});
