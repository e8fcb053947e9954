// The copy of the command line that the extension gives to git.
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { installedCopy } from "../support/copy";
import { eClass, ecore } from "../support/samples";
import { scratch } from "../support/scratch";

// Both sides change one line, so only a model merge is clean. The encoding needs a library that is loaded late.
const version = (attributes) => ({ "m.ecore": ecore(eClass("A", attributes)).replace("UTF-8", "windows-1251") });

async function installed() {
  const folder = scratch().diverge(...["", 'abstract="true"', 'interface="true"'].map(version));
  // The storage may lie within some package of modules.
  writeFileSync(join(folder.home, "package.json"), '{ "type": "module" }');
  const storage = join(folder.home, "storage");
  const copy = await installedCopy(folder, storage);
  const expectMerge = () => {
    expect(folder.tryGit("merge", "--no-commit", "theirs")).toMatchObject({
      status: 0,
      err: expect.not.stringContaining("modelmerge"),
    });
    expect(folder.read("m.ecore")).toMatch(/name="A"(?=.* abstract="true")(?=.* interface="true")/);
    folder.git("merge", "--abort");
  };
  return { copy, storage, expectMerge };
}

test("an update mends a damaged copy, and removes the code caches of an older one, but nothing else", async () => {
  const { copy, storage, expectMerge } = await installed();
  expectMerge();
  for (const name of [
    "modelmerge.cjs",
    "cli.cjs",
    "cli-driver-0123456789ab.js",
    "cli-driver-0123456789ab.js.cache",
    "backup.json",
  ])
    writeFileSync(join(storage, name), "process.exit(1)");
  await copy.update();
  expectMerge();
  expect(readdirSync(storage).sort()).toEqual(["backup.json", "cli.cjs", "modelmerge.cjs"]);
});
