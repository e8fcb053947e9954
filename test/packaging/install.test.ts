// The command line and the library, installed as a user would install them.
import { execFileSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { NEW_SHOP, OLD_SHOP } from "../support/samples";
import { scratch } from "../support/scratch";

/** What one Node has built must run under another, which .ci/run provides. */
const onOtherNode = ({ env }) => ({
  env: { ...env, PATH: `${dirname(process.env.OTHER_NODE ?? process.execPath)}:${env.PATH}` },
});

/** Packing builds, which must not disturb the other tests. */
function checkout() {
  const folder = scratch();
  cpSync(".", folder.root, {
    recursive: true,
    preserveTimestamps: true,
    filter: (path) => !/^(\.git|node_modules|dist|test-results)$/.test(path),
  });
  return folder;
}

test("a git URL installs globally, and runs when the repository is gone", () => {
  const source = checkout();
  source.git("init", "-q");
  source.git("add", ".");
  source.git("commit", "-q", "-m", "All");
  const folder = scratch({ "old.ecore": OLD_SHOP, "new.ecore": NEW_SHOP });
  // With the user's own npm settings and cache, but none of those that `npm test` passes on about this project.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(local_|global_)?prefix$/.test(name)),
  );
  const flags = ["--global", "--prefix", folder.home, "--prefer-offline", "--no-audit"];
  const installed = folder.run("npm", ["install", ...flags, `git+${pathToFileURL(source.root)}`], { env });
  expect(installed.status, installed.err).toBe(0);
  source.remove("");
  const { status, out } = folder.run(
    join(folder.home, "bin/modelmerge"),
    ["diff", "old.ecore", "new.ecore"],
    onOtherNode(folder),
  );
  expect([status, out]).toEqual([1, expect.stringContaining("Class Customer renamed to Client")]);
});

test("the package of `npm pack` runs outside the checkout, and needs no other", () => {
  const folder = scratch({ "old.ecore": OLD_SHOP, "new.ecore": NEW_SHOP, "package.json": "{}" });
  const { root: cwd } = checkout();
  symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));
  const [{ filename, files }] = JSON.parse(
    execFileSync("npm", ["pack", "--json", "--silent", "--pack-destination", folder.root], { cwd, encoding: "utf8" }),
  );
  expect(files.map(({ path }) => path).filter((path) => !/^(dist|docs)\//.test(path))).toEqual([
    "README.md",
    "package.json",
  ]);
  expect(folder.run("npm", ["install", "--offline", "--no-audit", `./${filename}`]).status).toBe(0);
  const notices = folder.read("node_modules/modelmerge/dist/THIRD-PARTY-NOTICES.txt");
  for (const name of ["commander", "iconv-lite", "zod", "Permission is hereby granted"])
    expect(notices).toContain(name);
  expect(files.filter(({ path }) => path.endsWith(".cache"))).toEqual([]);

  const { status, out } = folder.run(
    "node_modules/.bin/modelmerge",
    ["diff", "old.ecore", "new.ecore"],
    onOtherNode(folder),
  );
  expect([status, out]).toEqual([1, expect.stringContaining("Class Customer renamed to Client")]);
  const program = `import { compare } from "modelmerge"; console.log(compare("old.ecore", "new.ecore").differences.length)`;
  expect(folder.run(process.execPath, ["--input-type=module", "-e", program]).out).toBe("6\n");
});
