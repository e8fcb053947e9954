// The copy of the command line that the extension gives to git.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { CommandLineCopy } from "../client/src/command-line";
import { installedCopy } from "./support/copy";
import { eClass, ecore } from "./support/samples";
import { CLI, scratch } from "./support/scratch";

const DIST = dirname(CLI);
const BUILD = /cli-all-(\w+)\.js/.exec(readdirSync(DIST).join())[1];

// Both sides change one line, so only a model merge is clean. The encoding needs the libraries' bundle.
const version = (attributes) => ({ "m.ecore": ecore(eClass("A", attributes)).replace("UTF-8", "windows-1251") });

async function installed(bundled?) {
  const folder = scratch().diverge(...["", 'abstract="true"', 'interface="true"'].map(version));
  // The storage may lie within some package of modules.
  writeFileSync(join(folder.home, "package.json"), '{ "type": "module" }');
  const storage = join(folder.home, "storage");
  const copy = await installedCopy(folder, storage, bundled);
  const expectMerge = () => {
    expect(folder.tryGit("merge", "--no-commit", "theirs")).toMatchObject({
      status: 0,
      err: expect.not.stringContaining("modelmerge"),
    });
    expect(folder.read("m.ecore")).toMatch(/name="A"(?=.* abstract="true")(?=.* interface="true")/);
    folder.git("merge", "--abort");
  };
  return { copy, storage, expectMerge, cache: join(storage, `cli-driver-${BUILD}.js.cache`) };
}

test("the driver makes its code cache once, and again if the runtime rejects it", async () => {
  const { cache, expectMerge } = await installed();
  expect(existsSync(cache)).toBe(false);
  expectMerge();
  const { ino } = statSync(cache);
  expectMerge();
  expect(statSync(cache).ino).toBe(ino);

  // The second word is the hash of V8's version.
  const foreign = readFileSync(cache).fill(1, 4, 8);
  writeFileSync(cache, foreign);
  expectMerge();
  expect(readFileSync(cache).subarray(4, 8)).not.toEqual(foreign.subarray(4, 8));
});

test("a code cache that is empty, cut short, or can be neither read nor written costs no merge", async () => {
  const { cache, expectMerge } = await installed();
  expectMerge();
  for (const length of [0, 10, 100_000]) {
    writeFileSync(cache, readFileSync(cache).subarray(0, length));
    expectMerge();
  }
  rmSync(cache);
  mkdirSync(cache);
  expectMerge();
});

test("an update leaves a running driver its programs, and the next start removes them", async () => {
  const names = readdirSync(DIST).filter((name) => /^(cli-.*\.js|modelmerge\.js|package\.json)$/.test(name));
  const aged = (text) => text.replaceAll(BUILD, "0123456789ab");
  const old = scratch(
    Object.fromEntries(names.map((name) => [aged(name), aged(readFileSync(join(DIST, name), "utf8"))])),
  );
  const { storage, expectMerge } = await installed(old.root);
  expectMerge();
  writeFileSync(join(storage, "backup.json"), "{}");
  const builds = () => new Set(readdirSync(storage).flatMap((name) => /-(\w{12})\.js/.exec(name)?.[1] ?? []));

  await new CommandLineCopy(DIST, storage).update();
  expect(builds()).toEqual(new Set(["0123456789ab", BUILD]));
  expectMerge();
  await new CommandLineCopy(DIST, storage).update();
  expect(builds()).toEqual(new Set([BUILD]));
  expect(readdirSync(storage)).toContain("backup.json");
  expectMerge();
});

test("an update replaces a copy in one file, and mends one that lacks a program", async () => {
  const { copy, storage, expectMerge } = await installed();
  for (const name of readdirSync(storage)) rmSync(join(storage, name));
  writeFileSync(copy.script, "process.exit(1)");
  await copy.update();
  expectMerge();
  rmSync(join(storage, `cli-driver-${BUILD}.js`));
  await copy.update();
  expectMerge();
});
