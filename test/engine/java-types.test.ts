// Names in Java go by the types that they stand for: imports, libraries, normalised renames and the reference cache.
import { execFileSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { JavaTypeCache } from "../../server/src/analysis/java-type-cache";
import { compare } from "../../server/src/api";
import { compareSets, readSets } from "../../server/src/files/models/sets";
import { scratch, under } from "../support/scratch";
import { serve } from "../support/server";

const RULES = { version: 1, java: true, normalize: ["*Custom", "My*", "*.custom"] };

function copies(old, now) {
  const folder = scratch({ ...under("old", old), ...under("new", now), ".modelmerge.json": JSON.stringify(RULES) });
  const compared = compare(folder.path("old"), folder.path("new"));
  expect(compared.warnings).toBeUndefined();
  const applied = (ids) =>
    Object.fromEntries(compared.apply(ids).files.map(({ path, bytes }) => [path, Buffer.from(bytes).toString()]));
  return {
    folder,
    compared,
    applied,
    told: compared.changes.map(({ message }) => message),
    accepting: (start) => applied([compared.changes.find(({ message }) => message.startsWith(start)).id]),
  };
}
const versions = (old, now) => copies({ "A.java": old }, { "A.java": now });

function compile(files) {
  execFileSync("javac", ["-proc:none", ...Object.keys(files)], { cwd: scratch(files).root });
}

test.each([
  ["import java.util.List;", "java.util.List<java.lang.String>", "List<String>"],
  ["import java.util.*;", "java.util.Map.Entry<A, A>", "Map.Entry<A, A>"],
  ["import java.util.Map; import java.util.Map.Entry;", "Map.Entry<A, A>", "Entry<A, A>"],
  ["package p;", "p.A", "A"],
])("after %s, %s is %s", (head, long, short) => {
  const source = (type) => `${head} class A { ${type} f; ${type} m(${type} a) { if (a instanceof ${type}) { a(); } } }`;
  const { compared, applied } = versions(source(long), source(short));
  expect(compared.differences).toEqual([]);
  expect(applied()["A.java"]).toBe(source(short));
  expect(versions(source(long), source(short).replace("a();", "a(); b();")).told).toEqual([
    expect.stringMatching(/^Statement b\(\); added to if/),
  ]);
});

test("an import that gives way to qualified names is the only difference, and goes only with them", () => {
  const now = "class A { java.util.List<A> all; }";
  const { told, accepting } = versions("import java.util.List; class A { List<A> all; }", now);
  expect(told).toEqual(["Import java.util.List deleted from A"]);
  expect(accepting("Import")["A.java"].trim()).toBe(now);
});

test("a name under another import is another type, which is told with the import", () => {
  const source = (home, more) => `import java.${home}.Date; class A { void m() { Date d = null; } int n; ${more} }`;
  const { folder, compared, told, accepting } = versions(source("util", ""), source("sql", "Date added;"));
  expect(told).toEqual([expect.stringMatching(/^Import java.util.Date.* changed/), "Field added added to A"]);
  expect(compared.changes[0].differences).toHaveLength(2);
  expect(folder.cli("diff", "old", "new", "--differences").out).toContain(
    "Variable d of m(): Date is now java.sql.Date (was java.util.Date)",
  );
  expect(accepting("Field")["A.java"]).toContain("import java.sql.Date;");
});

test("a qualified name is not a namesake that is imported", () => {
  const source = (type) => `import java.util.*; import java.sql.Date; class A { ${type} f; }`;
  expect(versions(source("java.util.Date"), source("Date")).told).toEqual([
    expect.stringMatching(/^Field f of A: type changed/),
  ]);
});

test("a new type in the package that hides an imported one changes its users", () => {
  const old = { "p/A.java": "package p; import q.*; class A { B b; }", "q/B.java": "package q; public class B {}" };
  expect(copies(old, { ...old, "p/B.java": "package p; class B {}" }).told).toContain(
    "Field b of A: B is now p.B (was q.B)",
  );
});

test("a nested type is found from where it is named", () => {
  const source = (more) => `class A { class X { class In {} In in; } ${more} }`;
  expect(versions(source(""), source("class Y { class In {} }")).told).toEqual(["Class Y added to A"]);
});

test("single imports and a star take each other's place without a change of their users", () => {
  const [single, star] = ["java.util.List", "java.util.*"].map((one) => `import ${one};\nclass A { List<A> all; }`);
  for (const { compared, accepting } of [versions(single, star), versions(star, single)]) {
    expect(compared.differences.map(({ element }) => element.type)).toEqual(["Import", "Import"]);
    const { message } = compared.changes.find((one) => one.message.includes("deleted"));
    expect(accepting(message)["A.java"]).toMatch(/^import java.util/);
  }
});

const ORIGINAL = {
  "shop/Order.java": "package shop;\npublic class Order {\n  public Order() {}\n  public static class Line {}\n}\n",
  "shop/Cart.java": "package shop;\npublic class Cart {\n  Order.Line first(Order o) { return new Order.Line(); }\n}\n",
};
const CUSTOM = {
  "shop/custom/OrderCustom.java":
    "package shop.custom;\npublic class OrderCustom {\n  public OrderCustom() {}\n  public static class MyLine {}\n}\n",
  "shop/Cart.java":
    "package shop;\nimport shop.custom.OrderCustom;\npublic class Cart {\n  OrderCustom.MyLine first(OrderCustom o) { return new OrderCustom.MyLine(); }\n}\n",
};

test("a normalised rename is no difference, but can be listed and accepted", () => {
  const { folder, compared, applied } = copies(ORIGINAL, CUSTOM);
  expect(compared.differences).toEqual([]);
  expect(folder.cli("diff", "old", "new")).toMatchObject({ status: 0, out: expect.stringMatching(/5 ignored/) });
  expect(applied()).toEqual(CUSTOM);
  const { changes } = JSON.parse(folder.cli("diff", "old", "new", "--show-ignored", "--format", "json").out);
  compile(applied([changes.find(({ message }) => message.startsWith("File")).id]));
});

test("a package's own file follows its normalised rename", () => {
  const info = (name) => ({ [`${name.replace(".", "/")}/package-info.java`]: `package ${name};` });
  expect(copies(info("shop"), info("shop.custom")).told).toEqual([]);
});

test("what is accepted from a renamed copy takes the original's names", () => {
  const order = CUSTOM["shop/custom/OrderCustom.java"].replace(/}\n$/, "  OrderCustom copy() { return this; }\n}\n");
  const { told, accepting } = copies(ORIGINAL, { ...CUSTOM, "shop/custom/OrderCustom.java": order });
  expect(told).toEqual([expect.stringMatching(/^Method copy\(\) added/)]);
  expect(accepting("Method")).toEqual({
    ...ORIGINAL,
    "shop/Order.java": ORIGINAL["shop/Order.java"].replace(/}\n$/, "  Order copy() { return this; }\n}\n"),
  });
});

test("a class that the copy added to its renamed package joins the original's, unless the rename is accepted", () => {
  const now = {
    "shop/custom/OrderCustom.java": "package shop.custom; public class OrderCustom { Tax tax; }",
    "shop/custom/Tax.java": "package shop.custom; public class Tax { OrderCustom order; }",
    "app/Main.java": "package app; import shop.custom.Tax; class Main { Tax tax; }",
  };
  const { compared, applied } = copies({ "shop/Order.java": "package shop; public class Order { }" }, now);
  const result = applied(compared.changes.map(({ id }) => id));
  expect(result).toEqual({
    "shop/Order.java": "package shop; public class Order { Tax tax; }",
    "shop/Tax.java": "package shop; public class Tax { Order order; }",
    "app/Main.java": "package app; import shop.Tax; class Main { Tax tax; }",
  });
  expect(applied()).toEqual(now);
});

test("files that moved to a package together are accepted together", () => {
  const sources = (home) => ({
    [`${home}/A.java`]: `package ${home}; class A { B b; }`,
    [`${home}/B.java`]: `package ${home}; class B { }`,
  });
  expect(copies(sources("p"), sources("q")).accepting("File p/B.java")).toEqual(sources("q"));
});

test("a call brings the static import with a star that it may need", () => {
  const now = "import static java.lang.Math.*; class A { int a = min(1, 2); int b = own(); int own() { return 0; } }";
  const { accepting } = versions("class A { int own() { return 0; } }", now);
  compile(accepting("Field a"));
  expect(accepting("Field b")["A.java"]).not.toContain("import");
});

test("a renamed file that does not parse is compared by line with its original", () => {
  const folder = scratch({
    "old/A.java": "class A {}",
    "new/ACustom.java": "class {}",
    "rules.json": JSON.stringify(RULES),
  });
  const { otherDifferences, warnings } = compare(folder.path("old"), folder.path("new"), {
    rules: folder.path("rules.json"),
  });
  expect(otherDifferences.map(({ kind }) => kind)).toEqual(["move", "change"]);
  expect(warnings).toEqual([expect.stringContaining("ACustom.java:1:7: Java allows no { here")]);
});

test("names follow a normalised rename also where its type is not compared", () => {
  const source = (home, name) =>
    `import ${home}.${name}; import ${home}.more.*; class A { void m(${name} o) { new ${name}(); } }`;
  expect(versions(source("shop", "Order"), source("shop.custom", "OrderCustom")).told).toEqual([]);
});

test.each([
  ['log("Order");', 'log("OrderCustom");'],
  ["use(order);", "use(orderCustom);"],
  ["getOrder();", "getOrderCustom();"],
  ["Load();", "LoadCustom();"],
  ["Load(a + ++b);", "Load(a++ + b);"],
])("%s against %s is no rename of a type", (old, now) => {
  const source = (body) => `class A { void m() { ${body} } }`;
  expect(versions(source(old), source(now)).told).toHaveLength(1);
});

test("a copy that stands beside its original is another type", () => {
  const user = (name) => ({ "A.java": `class A { ${name} o; }`, "Order.java": "class Order {}" });
  const now = { ...user("OrderCustom"), "OrderCustom.java": "class OrderCustom extends Order {}" };
  expect(copies(user("Order"), now).told).toEqual([
    expect.stringMatching(/^Field o of A: type changed/),
    expect.stringMatching(/OrderCustom added/),
  ]);
});

test("a copy that extends its original keeps that name where it has kept it", () => {
  const now = { "OrderCustom.java": "class OrderCustom extends Order { Order next; }" };
  const { told, applied } = copies({ "Order.java": "class Order { Order next; }" }, now);
  expect(told).toEqual([expect.stringMatching(/supertype set to/)]);
  expect(applied()).toEqual(now);
});

test("a move to another package comes with the imports that it makes necessary", () => {
  const { accepting } = copies(
    { "p/A.java": "package p; public class A { B b; }", "p/B.java": "package p; public class B { A a; }" },
    {
      "p/A.java": "package p; import q.B; public class A { B b; }",
      "q/B.java": "package q; import p.A; public class B { A a; }",
    },
  );
  const result = accepting("File");
  expect(Object.keys(result)).toContain("q/B.java");
  compile(result);
});

test("resolved types are kept in the reference cache, by all that they depend on", () => {
  const sources = { "p/A.java": "package p; import q.*; class A { B b; }", "q/B.java": "package q; public class B {}" };
  const { folder } = copies(sources, { ...sources, "p/A.java": "package p; import q.*; class A { B b; B c; }" });
  const run = (...folders) => {
    const typeCache = new JavaTypeCache(folders.map(folder.path));
    const { comparison } = compareSets(readSets([folder.path("old"), folder.path("new")], undefined), { typeCache });
    return { misses: typeCache.misses, differences: comparison.differences.length };
  };
  const cold = run("cache");
  expect(cold).toEqual({ misses: 1, differences: 1 });
  expect(run("cache")).toEqual({ misses: 0, differences: 1 });
  expect(run("other", "cache").misses).toBe(0);

  for (const name of readdirSync(folder.path("cache")))
    writeFileSync(join(folder.path("cache"), name), JSON.stringify({ version: 1, answers: [["B", { types: 1 }]] }));
  expect(run("cache")).toEqual(cold);

  folder.write({ "new/p/B.java": "package p; class B {}" });
  expect(run("cache")).toEqual({ misses: 1, differences: 3 });

  const plain = folder.cli("diff", "old", "new").out;
  expect(folder.cli("diff", "old", "new", "--cache", "by-flag").out).toBe(plain);
  compare(folder.path("old"), folder.path("new"), { cache: [folder.path("by-api")] });
  expect(Object.keys(folder.tree("by-flag"))).toHaveLength(2);
  expect(folder.tree("by-api")).toEqual(folder.tree("by-flag"));
});

test("the editor compares folders, and keeps their types in its own reference cache", async () => {
  const { folder } = copies(ORIGINAL, { ...CUSTOM, "shop/Tax.java": "package shop; class Tax { Cart cart; }" });
  const storage = join(folder.home, "storage");
  const client = await serve(folder, { options: { storage } });
  await client.ask("open", { subject: client.files("old", "new") });
  expect(JSON.stringify(await client.rows())).toContain("Tax");
  expect(readdirSync(join(storage, "references"))).not.toEqual([]);
});
