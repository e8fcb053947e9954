// Where the product has to start and keep going: Electron, a small heap, Windows, and folders that are hard to watch.
import { symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { eAttribute, eClass, ecore, withClasses } from "../support/samples";
import { CLI, DISKS, folderAt, scratch } from "../support/scratch";
import { serve } from "../support/server";

const HUGE = `<r xmlns:xmi="http://www.omg.org/XMI">${Array.from({ length: 600_000 }, (_, at) => `<e xmi:id="_${at}" v="${at}"/>`).join("\n")}</r>`;
const BROKEN = withClasses("A", "A");
const codesOf = (client, name) => client.diagnostics(name).map(({ code }) => code);
const withEnv = (folder, more) => ({ ...folder, env: { ...folder.env, ...more } });

test("under Electron the arguments are read as under Node", () => {
  const folder = scratch({ "electron.cjs": 'process.versions.electron = "34.0.0"' });
  folder.git("init", "-q");
  expect(folder.run(process.execPath, ["-r", "./electron.cjs", CLI, "git", "install"]).status).toBe(0);
});

test("the diff driver knows a missing side by its mode, as Windows names it nul", () => {
  const { out } = scratch({ "m.ecore": BROKEN }).cli(
    "git",
    "diff-driver",
    "m.ecore",
    "nul",
    ".",
    ".",
    "m.ecore",
    "0",
    "100644",
  );
  expect(out).toContain("The file is new.");
});

describe("with too small a heap", () => {
  const small = (files) =>
    withEnv(scratch({ "huge.xmi": HUGE, ...files }), { NODE_OPTIONS: "--max-old-space-size=96" });

  test("the command line says what to do, in one line", () => {
    const { run, env } = small({});
    expect(run(process.execPath, [CLI, "check", "huge.xmi"], { env })).toMatchObject({
      status: 2,
      err: expect.stringMatching(/^modelmerge: .*max-old-space-size.*\n$/),
    });
  });

  test("the server marks the model, checks the others, and survives a comparison", async () => {
    const client = await serve(
      small({ "a.ecore": BROKEN, "z.ecore": withClasses("A"), "other.txt": HUGE.replaceAll(" v=", " w=") }),
    );
    await client.open("z.ecore", BROKEN);
    await client.settled();
    expect(["a.ecore", "huge.xmi", "z.ecore"].map((name) => codesOf(client, name))).toEqual([
      ["duplicate-name"],
      ["too-large"],
      ["duplicate-name"],
    ]);
    await expect(client.ask("open", { subject: client.files("huge.xmi", "other.txt") })).rejects.toThrow("more memory");
    expect(await client.settled()).toEqual({ error: 2, warning: 1 });
  });
});

describe("a change on disk is noticed", () => {
  async function expectNoticed(folder, client) {
    await client.settled();
    for (const name of ["first.ecore", "second.ecore"]) {
      folder.write({ [name]: BROKEN });
      await expect.poll(() => codesOf(client, name), { timeout: 20_000 }).toEqual(["duplicate-name"]);
    }
  }

  test("in a workspace folder that is a link", async () => {
    const real = scratch();
    symlinkSync(real.root, real.path("../link"));
    await expectNoticed(real, await serve(folderAt(real.path("../link"), real.home)));
  });

  test("when the system refuses to watch, and the user is told", async () => {
    const folder = withEnv(scratch(), { WATCHES_REFUSED: "1", NODE_OPTIONS: `-r ${DISKS}` });
    const client = await serve(folder);
    await expectNoticed(folder, client);
    expect(client.told).toEqual([expect.stringContaining("no more files to be watched")]);
  });
});

test("relative metamodels start at each model's own workspace folder", async () => {
  const instance = '<m:A xmlns:xmi="http://www.omg.org/XMI" xmlns:m="http://example.org/m" size="1"/>';
  const folder = scratch({
    "one/.meta/m.ecore": ecore(eClass("A", "", eAttribute("size"))),
    "two/.meta/m.ecore": withClasses("A"),
    "one/a.xmi": instance,
    "two/a.xmi": instance,
  });
  const client = await serve(folder, { options: { metamodels: [".meta"] }, folders: ["one", "two"] });
  await client.settled();
  expect([codesOf(client, "one/a.xmi"), codesOf(client, "two/a.xmi")]).toEqual([[], ["unknown-feature"]]);
});
