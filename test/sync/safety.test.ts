// What a sync must never lose.
import { readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { withClasses } from "../support/samples";
import { folderAt, scratch } from "../support/scratch";

const MODELS = { "a.ecore": withClasses("A"), "b.ecore": withClasses("B"), "c.ecore": withClasses("C") };

function synced(files = MODELS, ...flags) {
  const project = scratch(files);
  const target = folderAt(project.path("../target"), project.home);
  const sync = (verb, ...more) => project.cli("sync", verb, "share", ...more);
  sync("connect", "../target", ...flags);
  expect(sync("push").status).toBe(0);
  return { project, target, sync, backups: () => JSON.parse(sync("backups", "--format", "json").out).backups };
}

test("a target that was emptied deletes nothing by a push, and by a pull only when asked; restore brings all back", () => {
  const { project, target, sync } = synced();
  for (const name of Object.keys(MODELS)) target.remove(name);
  target.write({ "foreign.uml": '<uml:Model xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" name="M"/>' });
  expect([sync("push", "--yes").status, sync("pull").status]).toEqual([1, 1]);
  expect(project.tree()).toEqual(MODELS);
  expect(sync("pull", "--yes").status).toBe(0);
  expect(Object.keys(project.tree())).toEqual(["foreign.uml"]);
  sync("disconnect");
  expect(sync("restore").status).toBe(0);
  expect(project.tree()).toEqual({ ...MODELS, ...target.tree() });
});

test("a pull that would empty the only model asks too", () => {
  const { target, sync } = synced({ "m.ecore": withClasses(..."ABCDEFGHIJKL") });
  target.write({ "m.ecore": withClasses() });
  expect(sync("pull")).toMatchObject({ status: 1, err: expect.stringContaining("most of the project") });
});

test("a push sends our changes, and leaves the target's deletion for a pull", () => {
  const { project, target, sync } = synced();
  target.remove("c.ecore");
  const edited = { "a.ecore": withClasses("A", "New"), "b.ecore": MODELS["b.ecore"] };
  project.write(edited);
  expect(sync("push").out).toContain("waits for a pull");
  expect([project.tree(), target.tree()]).toEqual([{ ...MODELS, ...edited }, edited]);
  sync("pull");
  expect(project.tree()).toEqual(edited);
});

test("what a reload overwrote in the target is restored there, or into a folder, until it expires", () => {
  const { project, target, sync, backups } = synced();
  const theirs = { "a.ecore": withClasses("Theirs") };
  target.write(theirs);
  sync("reload", "--yes");
  const [{ id, folder }] = backups();
  sync("restore", id, "-o", "../out");
  expect(project.tree("../out")).toEqual(theirs);
  sync("restore", id);
  expect(target.tree()).toEqual({ ...MODELS, ...theirs });
  expect(sync("status").out).toContain("target ahead");
  utimesSync(dirname(folder), 0, Date.now() / 1000 - 31 * 86400);
  sync("pull");
  expect(backups().map(({ end }) => end)).toEqual(["project", "target"]);
  expect(sync("restore", id).status).toBe(2);
});

test.for(["", "<half"])("%j replaces no good XML, in either direction", (broken) => {
  const files = { ...MODELS, "m.xml": "<plant/>" };
  const { project, target, sync } = synced(files);
  target.write({ "m.xml": broken });
  expect([sync("pull").status, project.tree()]).toEqual([2, files]);
  target.write(files);
  project.write({ "m.xml": broken });
  expect([sync("push", "--yes").status, target.tree()]).toEqual([2, files]);
});

test(".gitignore holds for a new connection, but not for tracked files, with --no-gitignore or in an older state", () => {
  const files = {
    ...MODELS,
    ".gitignore": "bin/\n*.log",
    "bin/x": "",
    "x.log": "",
    "logs/.gitignore": "!y.log",
    "logs/y.log": "",
  };
  const extras = (target) =>
    Object.keys(target.tree())
      .filter((name) => !MODELS[name])
      .sort();
  const { project, target, sync } = synced(files);
  expect(extras(target)).toEqual(["logs/y.log"]);
  project.git("init", "-q");
  project.git("add", "-f", "bin/x");
  sync("push");
  expect(extras(target)).toEqual(["bin/x", "logs/y.log"]);
  const state = ".modelmerge/sync/share/state.json";
  project.write({ [state]: project.read(state).replace('"gitignore":true,', "") });
  sync("push");
  expect(extras(target)).toEqual(["bin/x", "logs/y.log", "x.log"]);
  expect(extras(synced(files, "--no-gitignore").target)).toEqual(extras(target));
});

test("a private file stays private in the target, and a name that is not UTF-8 arrives", () => {
  const { project, target, sync } = synced();
  const odd = (folder) => Buffer.concat([Buffer.from(folder.path("caf")), Buffer.of(0xe9)]);
  writeFileSync(odd(project), "text", { mode: 0o600 });
  expect(sync("push").status).toBe(0);
  expect([readFileSync(odd(target), "utf8"), statSync(odd(target)).mode & 0o777]).toEqual(["text", 0o600]);
});
