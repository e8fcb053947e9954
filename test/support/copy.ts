import { dirname } from "node:path";
import { expect } from "vitest";
import { CommandLineCopy } from "../../client/src/command-line";
import { CLI } from "./scratch";

/** Sets up a repository's drivers as the extension does. */
export async function installedCopy(folder, storage) {
  const copy = new CommandLineCopy(dirname(CLI), storage);
  await copy.update();
  expect(folder.run(process.execPath, [copy.script, "git", "install"]).status).toBe(0);
  return copy;
}
