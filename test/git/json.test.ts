// JSON models in git, in folders and on the command line.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratch, under } from "../support/scratch";

const versions = (name, extension) =>
  ["base", "ours", "theirs", "expected"].map((one) => readFileSync(`test/cases/${name}/${one}.${extension}`, "utf8"));

test.each([
  ["json-lionweb-both-add-children", "my languages/[shop].json"],
  ["json-nodered-both-append", "flows.json"],
  ["json-nodered-both-append", "export.json"],
  ["json-camunda-form-move-and-edit", "order.form"],
])("git install covers %s as %s", (name, path) => {
  const [base, ours, theirs, expected] = versions(name, "json");
  const folder = scratch().diverge({ [path]: base, "package.json": "{}" }, { [path]: ours }, { [path]: theirs });
  expect(folder.cli("git", "install").status).toBe(0);
  expect(folder.git("check-attr", "merge", "--", path, "package.json")).toMatch(/modelmerge\n.*unspecified\n/);
  folder.git("merge", "--no-edit", "theirs");
  expect(JSON.parse(folder.read(path))).toEqual(JSON.parse(expected));
});

test("other JSON merges by line in a folder, and as a model if it is named or the rules claim it", () => {
  const sides = { base: '{"a": 1}', ours: '{"a": 1, "b": 2}', theirs: '{"a": 3}' };
  const folder = scratch();
  for (const [side, text] of Object.entries(sides)) folder.write(under(side, { "package.json": text }));
  expect(folder.cli("merge", "base", "ours", "theirs", "-o", "lines").status).toBe(1);
  const named = folder.cli("merge", ...Object.keys(sides).map((side) => `${side}/package.json`));
  expect(named).toMatchObject({ status: 0, out: '{"a": 3, "b": 2}' });
  const formats = [{ name: "Package", syntax: "json", files: ["package.json"], classes: {} }];
  folder.write({ ".modelmerge.json": JSON.stringify({ version: 1, formats }) });
  expect(folder.cli("merge", "base", "ours", "theirs", "-o", "model").status).toBe(0);
  expect(folder.read("model/package.json")).toBe(named.out);
});

test.each([
  ['{\n  "a": 1,\n}', "2:9: JSON allows no comma after the last entry"],
  ['// note\n{"a": 1}', "1:1: JSON allows no comments"],
  ['{"a": NaN}', "1:7: NaN is no number in JSON"],
  ['{"a": 1, "a": 2}', '1:10: the key "a" is given twice'],
  ["[".repeat(100_000), "values are nested more than"],
])("malformed JSON gets its place and cause (%#)", (text, message) => {
  const { status, err } = scratch({ "a.json": "{}", "b.json": text }).cli("diff", "a.json", "b.json");
  expect(status).toBe(2);
  expect(err).toContain("b.json:");
  expect(err).toContain(message);
});
