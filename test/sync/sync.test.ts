import { spawn } from "node:child_process";
import { cpSync, existsSync, mkdirSync, renameSync, symlinkSync } from "node:fs";
import { hostname } from "node:os";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { perform } from "../../server/src/sync/operations";
import { change, eAttribute, eClass, ecore, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { folderAt, scratch } from "../support/scratch";
import { serve } from "../support/server";

const HEADING = change(OLD_SHOP, ['name="title"', 'name="heading"']);
const CLIENT = change(OLD_SHOP, ["Customer", "Client"]);
const BOTH = change(HEADING, ["Customer", "Client"]);

/** A project and a target, which has the same small interface whether it is a folder or a branch. */
function connected(kind = "folder", files = { "shop.ecore": OLD_SHOP }, ...flags) {
  const project = scratch(files);
  const other = folderAt(project.path("../target"), project.home);
  const onBranch = (action) => {
    other.git("checkout", "-q", "models");
    const result = action();
    other.git("add", "-A");
    other.tryGit("commit", "-qm", "Edit");
    other.git("checkout", "-q", "main");
    return result;
  };
  const at = kind === "folder" ? (action) => action() : onBranch;
  if (kind === "branch")
    for (const args of [
      ["init", "-q"],
      ["commit", "-qm", "Start", "--allow-empty"],
      ["branch", "models"],
    ])
      other.git(...args);
  const sync = (verb, ...more) => project.cli("sync", verb, "share", ...more);
  expect(sync("connect", kind === "folder" ? "../target" : "git:../target#models", ...flags).status).toBe(0);
  const status = () => JSON.parse(sync("status", "--format", "json").out);
  const target = {
    tree: () => at(() => other.tree()),
    write: (some) => at(() => other.write(some)),
    remove: (name) => at(() => other.remove(name)),
  };
  return { project, other, target, sync, status, states: () => `${status().state} ${status().equality}` };
}

describe.each(["folder", "branch"])("a %s", (kind) => {
  test("goes through every state, and merges both ways", () => {
    const { project, target, sync, status, states } = connected(kind);
    expect([target.tree(), states()]).toEqual([{}, "not-synchronised project-ahead"]);
    sync("push");
    expect([target.tree(), states()]).toEqual([{ "shop.ecore": OLD_SHOP }, "synchronised equal"]);
    target.write({ "shop.ecore": CLIENT, "notes.txt": "n" });
    expect(states()).toBe("not-synchronised target-ahead");
    project.write({ "shop.ecore": HEADING });
    expect(status()).toMatchObject({
      equality: "diverged",
      pending: [{ change: "changed", file: "shop.ecore", type: "Attribute", path: "shop/Product/heading" }],
    });
    sync("pause");
    expect([sync("push").status, sync("pull").status, states()]).toEqual([1, 1, "paused diverged"]);
    sync("resume");
    sync("pull");
    expect([project.tree(), target.tree()["shop.ecore"], states()]).toEqual([
      { "shop.ecore": BOTH, "notes.txt": "n" },
      CLIENT,
      "not-synchronised project-ahead",
    ]);
    target.write({ "notes.txt": "m" });
    sync("push");
    expect([project.tree(), target.tree()]).toEqual(Array(2).fill({ "shop.ecore": BOTH, "notes.txt": "m" }));
    sync("disconnect");
    expect([project.tree(), target.tree(), existsSync(project.path(".modelmerge")), sync("status").status]).toEqual([
      ...Array(2).fill({ "shop.ecore": BOTH, "notes.txt": "m" }),
      false,
      2,
    ]);
  });

  test("a conflict writes nothing, a deletion and a reload need a yes", () => {
    const { project, target, sync, states } = connected(kind);
    sync("push");
    project.write({ "shop.ecore": NEW_SHOP });
    target.write({ "shop.ecore": HEADING });
    expect(sync("push")).toMatchObject({
      status: 1,
      err: expect.stringContaining("Attribute shop.ecore: shop/Customer/fax"),
    });
    expect([project.read("shop.ecore"), target.tree()]).toEqual([NEW_SHOP, { "shop.ecore": HEADING }]);
    expect(sync("push", "--yes").status).toBe(0);

    const [ours, theirs] = ["headings", "header"].map((name) => change(project.read("shop.ecore"), ["heading", name]));
    project.write({ "shop.ecore": ours });
    target.write({ "shop.ecore": theirs, "extra.ecore": OLD_SHOP, "app.log": "log" });
    for (const verb of ["pull", "push"])
      expect(sync(verb)).toMatchObject({
        status: 1,
        err: expect.stringContaining("both sides changed the same value"),
      });
    expect([sync("reload").status, project.tree(), target.tree()["shop.ecore"], states()]).toEqual([
      1,
      { "shop.ecore": ours },
      theirs,
      "failed diverged",
    ]);
    sync("reload", "--yes");
    expect(target.tree()).toEqual({ "shop.ecore": ours, "app.log": "log" });
  });

  test("that is missing is an error, and deletes nothing", () => {
    const { project, target, sync, states } = connected(kind);
    sync("push");
    renameSync(project.path("../target"), project.path("../away"));
    expect([sync("pull").status, sync("push", "--yes").err, states()]).toEqual([
      2,
      expect.stringContaining("missing, or is not mounted"),
      "failed unknown",
    ]);
    renameSync(project.path("../away"), project.path("../target"));
    target.remove("shop.ecore");
    expect([sync("pull").err, project.tree()]).toEqual([
      expect.stringContaining("may not be mounted"),
      { "shop.ecore": OLD_SHOP },
    ]);
  });

  test.each(["push", "pull"])("is whole after a kill at any step of a %s", (verb) => {
    const { project, target, sync, status } = connected(kind, { "shop.ecore": OLD_SHOP, "a.txt": "a" });
    sync("push");
    const [ours, theirs] = [
      { "shop.ecore": HEADING, "a.txt": "A" },
      { "shop.ecore": CLIENT, "a.txt": "a", "b.txt": "b" },
    ];
    const merged = { "shop.ecore": BOTH, "a.txt": "A", "b.txt": "b" };
    project.write(ours);
    target.write(theirs);
    const folders = ["work", "target"].map((name) => [project.path(`../${name}`), project.path(`../${name}.copy`)]);
    for (const [live, copy] of folders) cpSync(live, copy, { recursive: true });
    const seen = new Set();
    for (let step = 1; project.killedAt(step, "sync", verb, "share"); step++) {
      const { equality } = status();
      const ends = [project.tree(), target.tree()];
      // The agreed state must fit the files, or a later undoing at one end would be taken for no change.
      expect(ends).toEqual(
        { diverged: [ours, theirs], "project-ahead": [merged, theirs], equal: [merged, merged] }[equality],
      );
      if (equality === "equal") expect([project.write({ "a.txt": "a" }), status().equality][1]).toBe("project-ahead");
      seen.add(equality);
      for (const name of ["target", "work"]) project.remove(`../${name}`);
      for (const [live, copy] of folders) cpSync(copy, live, { recursive: true });
    }
    expect([...seen]).toEqual(["diverged", "project-ahead", ...(verb === "push" ? ["equal"] : [])]);
  });
});

test("a push to a branch is a commit that touches no work tree, and is refused while it is checked out", () => {
  const { other, sync } = connected("branch");
  other.git("worktree", "add", "-q", "../tree", "models");
  expect(sync("push")).toMatchObject({ status: 1, err: expect.stringContaining("is checked out") });
  other.git("worktree", "remove", "../tree");
  sync("push");
  expect([
    other.git("show", "models:shop.ecore"),
    other.git("rev-list", "--count", "models"),
    other.git("status", "--porcelain"),
    other.tree(),
  ]).toEqual([OLD_SHOP, "2\n", "", {}]);
});

test("nothing is written through a link, nor a broken model passed on", () => {
  const { project, other, sync } = connected("folder", { "shop.ecore": OLD_SHOP, "sub/a.txt": "a" });
  project.write({ "../outside/shop.ecore": "mine" });
  for (const [name, to] of [
    ["sub", "../outside"],
    ["shop.ecore", "../outside/shop.ecore"],
  ]) {
    symlinkSync(to, other.path(name));
    expect(sync("push", "--yes").err).toContain("is a link");
    other.remove(name);
  }
  expect([project.tree("../outside"), other.tree()]).toEqual([{ "shop.ecore": "mine" }, {}]);
  sync("push");
  other.write({ "shop.ecore": OLD_SHOP.slice(0, 400) });
  expect([sync("pull").status, project.read("shop.ecore")]).toEqual([2, OLD_SHOP]);
});

test("a target inside the project, hidden files and excluded ones are not sent", () => {
  const project = scratch({ "shop.ecore": OLD_SHOP, ".env": "secret", "bin/x": "x", "deploy/.keep": "" });
  project.cli("sync", "connect", "d", "deploy", "--exclude", "bin");
  for (let round = 0; round < 2; round++) project.cli("sync", "push", "d");
  expect([project.tree("deploy"), existsSync(project.path("deploy/.modelmerge"))]).toEqual([
    { ".keep": "", "shop.ecore": OLD_SHOP },
    false,
  ]);
  expect(project.cli("sync", "connect", "up", "..").err).toContain("cannot be the project, or hold it");
});

test("while another process writes, a push is refused and the state is in progress", async () => {
  const { project, other, sync, status } = connected();
  const writer = spawn(process.execPath, ["-e", "setInterval(() => {}, 1000)"]);
  onTestFinished(() => void writer.kill());
  const lock = `.modelmerge/lock-${writer.pid}-0-${hostname()}`;
  other.write({ [lock]: "" });
  expect([sync("push").err, other.tree()]).toEqual([expect.stringContaining("another process is writing here"), {}]);
  project.write({ [`.modelmerge/sync/share/${lock}`]: "" });
  expect(status().state).toBe("in-progress");
  writer.kill();
  await new Promise((ended) => writer.on("exit", ended));
  expect(sync("push").status).toBe(0);
});

test("a connection that comes with a repository waits until it is allowed", () => {
  const { project, other } = connected();
  const clone = folderAt(project.path("../clone"), project.home);
  cpSync(project.root, clone.root, { recursive: true });
  clone.write({
    ".modelmerge.json": JSON.stringify({ version: 1, connections: { declared: { target: "../target" } } }),
  });
  for (const name of ["share", "declared"])
    expect([clone.cli("sync", "push", name).err, other.tree()]).toEqual([
      expect.stringContaining("came with the project"),
      {},
    ]);
  clone.cli("sync", "allow", "declared");
  expect([clone.cli("sync", "push", "declared").status, other.tree()]).toEqual([0, { "shop.ecore": OLD_SHOP }]);
});

test("seeded random edits at both ends converge, and none is lost", () => {
  let seed = Number(process.env.SEED ?? 20261220);
  const random = (bound) => (seed = (seed * 48271) % 2147483647) % bound;
  const project = scratch({ "m0.ecore": ecore(eClass("Keep")) });
  mkdirSync(project.path("../target"));
  const ends = [project, folderAt(project.path("../target"), project.home)];
  vi.stubEnv("XDG_STATE_HOME", project.home);
  onTestFinished(() => void vi.unstubAllEnvs());
  const sync = (kind, more = {}) =>
    expect(perform({ kind, project: project.root, name: "t", confirmed: true, ...more }).status).toBe("done");
  sync("connect", { target: "../target" });
  sync("push");
  // Each end edits only the classes that it made, so that no two edits conflict. Ids say which class is which.
  const alive = [new Map(), new Map()];
  const line = (id, name) => `  <eClassifiers xsi:type="ecore:EClass" xmi:id="${id}" name="${name}"/>\n`;
  for (let step = 0; step < 300; step++) {
    const side = random(2);
    const [end, own] = [ends[side], alive[side]];
    const [id, known] = [...own][random(own.size || 1)] ?? [];
    const action = random(7);
    if (action === 0) sync(side ? "pull" : "push");
    else if (action < 3 && known) {
      const name = action === 1 ? `R${step}` : undefined;
      end.write({ [known.file]: change(end.read(known.file), [line(id, known.name), name ? line(id, name) : ""]) });
      if (name) known.name = name;
      else own.delete(id);
    } else {
      const files = Object.keys(end.tree());
      const file = action === 3 ? `m${step}.ecore` : files[random(files.length)];
      const text =
        end.tree()[file] ??
        change(ecore(eClass("Keep", "", eAttribute(`a${step}`))), ["example.org/m", `example.org/m${step}`]);
      end.write({ [file]: text.replace("</ecore:EPackage>", `${line(`_${step}`, `C${step}`)}$&`) });
      own.set(`_${step}`, { file, name: `C${step}` });
    }
  }
  sync("push");
  sync("pull");
  expect(ends[1].tree()).toEqual(project.tree());
  const found = Object.entries(project.tree()).flatMap(([file, text]) =>
    [...text.matchAll(/xmi:id="(\w+)" name="(\w+)"/g)].map(([, id, name]) => [id, { file, name }]),
  );
  expect(new Map(found)).toEqual(new Map([...alive[0], ...alive[1]]));
});

describe("on-save", () => {
  const soon = (read) => expect.poll(read, { timeout: 30_000 });
  const message = (client) => async () => (await client.ask("sync")).connections[0].message;

  test("pushes after a quiet moment, and holds back for errors and deletions", async () => {
    const { project, other } = connected("folder", undefined, "--strategy", "on-save");
    const client = await serve(project, { options: { trusted: true } });
    await client.settled();
    await soon(
      () => (
        project.write({ "shop.ecore": `${HEADING}\n` }),
        new Promise((done) => setTimeout(done, 3000)).then(other.tree)
      ),
    ).toEqual({ "shop.ecore": `${HEADING}\n` });
    project.write({ "shop.ecore": change(HEADING, ["#//Product", "#//Gone"]) });
    await soon(message(client)).toBe("Held back. The project has errors.");
    project.write({ "shop.ecore": NEW_SHOP });
    await soon(message(client)).toContain("Deleting needs your confirmation");
    project.write({ "shop.ecore": BOTH });
    await soon(other.tree).toEqual({ "shop.ecore": BOTH });
  });

  test("does nothing in a workspace that is not trusted", async () => {
    const { project, other } = connected("folder", undefined, "--strategy", "on-save");
    const client = await serve(project);
    expect(await client.ask("sync", { kind: "push", project: project.root, name: "share" })).toMatchObject({
      status: "refused",
    });
    expect([(await client.ask("sync")).connections[0].equality, other.tree()]).toEqual(["unknown", {}]);
  });
});

test("a folder that has become a link is not taken for deleted", () => {
  const files = { "a.ecore": OLD_SHOP, "d/b.ecore": NEW_SHOP };
  const { project, other, sync } = connected("folder", files);
  sync("push");
  renameSync(other.path("d"), other.path("../moved"));
  symlinkSync("../moved", other.path("d"));
  expect(sync("pull")).toMatchObject({ status: 1, err: expect.stringContaining("d: this has become a link") });
  expect(project.tree()).toEqual(files);
});

test("a pull can prefer a side, and names what it deletes", () => {
  const { project, target, sync } = connected("folder", { "shop.ecore": OLD_SHOP, "old.txt": "x" });
  sync("push");
  project.write({ "shop.ecore": change(CLIENT, ['name="title"', 'name="titles"']) });
  target.write({ "shop.ecore": HEADING }).remove("old.txt");
  expect(sync("pull").status).toBe(1);
  expect(sync("pull", "--prefer", "theirs").out).toContain("Deleted: old.txt.");
  expect(project.tree()).toEqual({ "shop.ecore": BOTH });
});
