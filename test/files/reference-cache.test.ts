import { readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { prune } from "../../server/src/analysis/reference-cache";
import { scratch } from "../support/scratch";

test("a full reference cache keeps its newer half, and the files that are not its own", () => {
  const names = [1, 2, 3, 4, 5].map((age) => `${String(age).repeat(20)}.json`);
  const { root } = scratch(Object.fromEntries([...names, "notes.json"].map((name) => [name, "{}"])));
  names.forEach((name, age) => utimesSync(join(root, name), 1000 - age, 1000 - age));
  prune(root, 5);
  expect(readdirSync(root)).toHaveLength(6);
  prune(root, 4);
  expect(readdirSync(root).sort()).toEqual([...names.slice(0, 2), "notes.json"]);
});
