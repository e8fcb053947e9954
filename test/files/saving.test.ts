// Saving on disks that fold names, hold files open or have private ones.
import { chmodSync, cpSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hashOf } from "../../server/src/files/entry";
import { eClass, ecore, withClasses } from "../support/samples";
import { scratch, under } from "../support/scratch";

const [A, B] = [withClasses("A"), withClasses("A", "B")];
const versions = (old, now) => scratch({ ...under("old", old), ...under("new", now) });
const APPLY = ["apply", "old", "new", "--all", "-o", "old"];

describe.for([
  ["letter case", "types.ecore", "Types.ecore"],
  ["Unicode form", "caf\u00e9.ecore", "cafe\u0301.ecore"],
])("on a disk that ignores %s", ([, name, other]) => {
  const disk = { FOLDS_NAMES: "1" };

  test("a rename keeps the file", () => {
    const folder = versions({ [name]: A }, { [other]: B });
    expect(folder.cliOnDisk(disk, ...APPLY).status).toBe(0);
    expect(folder.tree("old")).toEqual({ [other]: B });
  });

  test("neither of two added files overwrites the other", () => {
    const folder = scratch({
      "base/x": "",
      "ours/x": "",
      "theirs/x": "",
      [`ours/${name}`]: A,
      [`theirs/${other}`]: "<other/>",
    });
    const before = folder.tree();
    expect(folder.cliOnDisk(disk, "merge", "base", "ours", "theirs", "-o", "ours")).toMatchObject({
      status: 2,
      err: expect.stringContaining("for one file"),
    });
    expect(folder.tree()).toEqual(before);
  });

  test("a link in the other spelling is followed", () => {
    const user = (target) => ecore(eClass("U", `eSuperTypes="${other}#//${target}"`));
    const folder = scratch({ [name]: A, "good.ecore": user("A"), "bad.ecore": user("Gone") });
    const { problems } = JSON.parse(folder.cliOnDisk(disk, "check", ".", "--format", "json").out);
    expect(problems.map(({ file }) => file)).toEqual(["bad.ecore"]);
  });
});

test("a file that is held open is waited for, and else the save is taken back", () => {
  const [old, now] = [
    { "a.ecore": A, "b.ecore": A, "gone/c.txt": "c" },
    { "a.ecore": B, "b.ecore": B, "aa/new.txt": "new" },
  ];
  const folder = versions(old, now);
  expect(folder.cliOnDisk({ HELD: "b.ecore" }, ...APPLY)).toMatchObject({
    status: 2,
    err: expect.stringContaining("another program has it open"),
  });
  expect([folder.tree("old"), readdirSync(folder.path("old")).length]).toEqual([old, 3]);
  expect(folder.cliOnDisk({ HELD: "b.ecore", HELD_TRIES: "3" }, ...APPLY).status).toBe(0);
  expect(folder.tree("old")).toEqual(now);
});

test("a save that was killed at any step does not go on after git reset --hard", () => {
  const old = { "a.ecore": A, "b.ecore": A, "c.ecore": A };
  const folder = versions(old, { "a.ecore": B, "b.ecore": B });
  folder.git("init", "-q");
  folder.commit(under("old", old));
  let step = 1;
  for (; folder.killedAt(step, ...APPLY); step++) {
    folder.git("reset", "-q", "--hard");
    folder.cli("check", "old");
    expect(folder.tree("old")).toEqual(old);
  }
  expect(step).toBeGreaterThan(5);
});

test.for([
  [B, B],
  [A, A],
])("a journal of version 1 is finished, unless its first step was undone (%#)", ([first, expected]) => {
  const before = hashOf(Buffer.from(A));
  const steps = ["a.ecore", "b.ecore"].map((path) => ({ path, before, removes: false }));
  const folder = scratch({
    "a.ecore": first,
    "b.ecore": A,
    ".modelmerge/save/1": B,
    ".modelmerge/save/journal.json": JSON.stringify({ version: 1, steps }),
  });
  folder.cli("check", ".");
  expect(folder.tree()).toEqual({ "a.ecore": expected, "b.ecore": expected });
});

test("what is made of a private file is private", () => {
  const folder = versions({ "m.ecore": A }, { "m.ecore": B });
  chmodSync(folder.path("new/m.ecore"), 0o600);
  folder.cli("apply", "old", "new", "--all", "-o", "out");
  folder.cli("apply", "old/m.ecore", "new/m.ecore", "--all", "-o", "one.ecore");
  expect(["out/m.ecore", "one.ecore"].map((name) => statSync(folder.path(name)).mode & 0o077)).toEqual([0, 0]);
});

test.for([
  ["evolve", "v1.ecore", "v2.ecore"],
  ["types", "v1.ecore", "v2.ecore"],
  ["migrate", "town.xmi", "--from", "v1.ecore", "--to", "v2.ecore"],
  ["apply", "town.xmi", "town.xmi", "--all", "--metamodel", "."],
])("%s does not write over a metamodel that it reads, even through a link", (args) => {
  const folder = scratch();
  cpSync("examples/library", folder.root, { recursive: true });
  symlinkSync("v2.ecore", folder.path("link"));
  const before = folder.tree();
  expect(folder.cli(...args, "-o", "link")).toMatchObject({ status: 2, err: expect.stringContaining("is an input") });
  expect(folder.tree()).toEqual(before);
});
