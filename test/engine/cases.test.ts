// Each folder in test/cases is a case, and its case.json says why.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { Analyzer } from "../../server/src/analysis/analyzer";
import { prefer } from "../../server/src/merge/decisions";
import { proposed } from "../../server/src/merge/mergers";
import { compare, merge, resultBytes } from "../support/engine";
import { canonical } from "../support/oracle";

const cases = readdirSync("test/cases").map((name) => {
  const spec = JSON.parse(readFileSync(`test/cases/${name}/case.json`, "utf8"));
  return { name, ...spec, read: (ancestor) => readFileSync(`test/cases/${name}/${ancestor}.${spec.ext}`) };
});

test.for(cases.filter((one) => one.diff))("$name", ({ read, diff }) => {
  const { differences } = compare(read("old"), read("new"));
  expect(
    differences.map(({ kind, category }) => (category === "content" ? kind : `${kind}:${category}`)).sort(),
  ).toEqual(diff.toSorted());
});

test.for(cases.filter((one) => one.merge === "clean"))("$name", ({ read, exact }) => {
  const { comparison, causes, text } = merge(read("base"), read("ours"), read("theirs"));
  expect(causes).toEqual([]);
  if (exact) expect(resultBytes(comparison, proposed(comparison))).toEqual(read("expected"));
  else expect(canonical(text)).toEqual(canonical(read("expected").toString()));
});

test.for(cases.filter((one) => one.merge === "conflict"))("$name", ({ read }) => {
  const { comparison, text } = merge(read("base"), read("ours"), read("theirs"));
  expect(text).toMatch(/^<{7} /m);
  for (const side of ["ours", "theirs"]) {
    const bytes = resultBytes(comparison, prefer(comparison, proposed(comparison), side));
    expect(canonical(bytes.toString())).toEqual(canonical(read(`prefer-${side}`).toString()));
  }
});

test.for(cases.filter((one) => one.check))("$name", ({ name, ext, check }) => {
  const [{ problems }] = new Analyzer().check("", [resolve(`test/cases/${name}/model.${ext}`)]);
  expect([...new Set(problems.map((problem) => problem.check))]).toEqual(check);
});
