import { chmodSync, existsSync, renameSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { configuration } from "../support/edt";
import { eClass, ecore, element, file, model, uml, umlElement, withClasses } from "../support/samples";
import { folderAt, scratch, under } from "../support/scratch";

const uses = (name, ...more) => ecore(eClass("User", name && `eSuperTypes="types.ecore#//${name}"`), ...more);
const types = (name, ...more) =>
  ecore(
    ...(name ? [eClass(name, "", '<eOperations name="add"/>', '<eOperations name="round"/>')] : []),
    eClass("Unit"),
    ...more,
  );
const BASE = { "types.ecore": types("Money"), "shop.ecore": uses(""), "notes.txt": "a\n" };
const USED = { "shop.ecore": uses("Money") };

/** Git merges each of these without a word, and leaves a reference to a class that is gone. */
const renamed = (more = {}) =>
  installed(BASE, { "types.ecore": types("Cash"), ...more.ours }, { ...USED, ...more.theirs });
const deleted = () => installed(BASE, { "types.ecore": types("") }, USED);

function installed(base, ours, theirs, ...flags) {
  const folder = scratch().diverge(base, ours, theirs);
  expect(folder.cli("git", "install", ...flags).status).toBe(0);
  return folder;
}

const unmerged = (folder) => folder.git("diff", "--name-only", "--diff-filter=U").split("\n").filter(Boolean);
const parents = (folder) => folder.git("log", "-1", "--format=%p").trim().split(" ").length;

describe("the hook", () => {
  test.each([
    ["merge", ["merge", "theirs"]],
    ["merge", ["pull", "--no-rebase", ".", "theirs"]],
    ["cherry-pick", ["cherry-pick", "theirs"]],
    ["rebase", ["rebase", "theirs"]],
  ])("stops a damaged %s in two lines, and stages the repair (%s)", (command, args) => {
    const folder = renamed();
    const { status, err } = folder.tryGit(...args);
    expect(status).not.toBe(0);
    expect(err.match(/modelmerge: .*/g)).toEqual([
      expect.stringMatching(/neither side has: shop.ecore: .*Money/),
      expect.stringContaining(`then run \`git ${command} --continue\``),
    ]);
    if (command === "rebase") expect(folder.cli("git", "resolve").status).toBe(0);
    folder.git(command, "--continue");
    expect([folder.git("show", "HEAD:shop.ecore"), folder.git("status", "--porcelain")]).toEqual([uses("Cash"), ""]);
    expect(parents(folder)).toBe(command === "merge" ? 2 : 1);
  });

  test.each(["merge", "cherry-pick", "rebase"])(
    "leaves a conflict that git cannot commit, and %s --abort restores all",
    (command) => {
      const folder = deleted();
      const before = [folder.tree(), folder.git("rev-parse", "HEAD")];
      expect(folder.tryGit(command, "theirs").err).toContain("that is a conflict, now marked");
      expect(unmerged(folder)).toEqual(["shop.ecore", "types.ecore"]);
      expect(folder.tryGit(command, "--continue").status).not.toBe(0);
      folder.git(command, "--abort");
      expect([folder.tree(), folder.git("rev-parse", "HEAD")]).toEqual(before);
      expect(folder.git("status", "--porcelain")).toBe("");
    },
  );

  test("goes with a rebase of several commits, and stops only at the damaged ones", () => {
    const folder = renamed();
    folder.git("checkout", "-q", "theirs");
    folder.commit({ "notes.txt": "b\n" }, "Notes");
    folder.commit({ "more.ecore": uses("Money") }, "More");
    expect(folder.tryGit("rebase", "main").err).toContain("shop.ecore");
    // Git 2.39 has put the step back on its list, and needs one more stop so as not to pick it twice.
    const next = () => folder.tryGit("rebase", "--continue").err;
    const first = next();
    expect(first.includes("once more") ? next() : first).toContain("more.ecore");
    expect(folder.cli("git", "resolve").status).toBe(0);
    folder.git("rebase", "--continue");
    expect(folder.git("log", "--format=%s", "main..")).toBe("More\nNotes\nTheirs\n");
    expect(folder.tree()).toMatchObject({ "shop.ecore": uses("Cash"), "more.ecore": uses("Cash"), "notes.txt": "b\n" });
  });

  test("stops the commit of a damaged squash, and stages the repair", () => {
    const folder = renamed();
    folder.git("merge", "--squash", "theirs");
    expect(folder.tryGit("commit", "-m", "Squash").err).toMatch(
      /neither side has: shop.ecore[^]*then run `git commit`/,
    );
    folder.git("commit", "-m", "Squash");
    expect([folder.git("show", "HEAD:shop.ecore"), parents(folder)]).toEqual([uses("Cash"), 1]);
  });

  test("leaves a squash of several branches alone", () => {
    const folder = renamed();
    folder.git("checkout", "-q", "-b", "third", "main~");
    folder.commit({ "third.ecore": types("Third") });
    folder.git("checkout", "-q", "main");
    folder.git("merge", "--squash", "theirs", "third");
    expect(folder.cli("git", "resolve").err).toContain("several branches at once");
    expect(folder.tryGit("commit", "-m", "Squash").err).toContain("were not checked");
    expect(folder.git("show", "HEAD:third.ecore")).toBe(types("Third"));
  });

  test("lets a sound merge pass, whatever is wrong with a side already", () => {
    const folder = installed(BASE, { "types.ecore": types("Money", eClass("Tax")) }, { "shop.ecore": uses("Nothing") });
    expect(folder.tryGit("merge", "theirs")).toMatchObject({ status: 0, err: "" });
  });

  test("stops damage that was staged by hand, keeps that, and can be passed", () => {
    const folder = renamed();
    folder.git("merge", "--no-commit", "theirs");
    folder.write({ "shop.ecore": uses("Money", eClass("Mine")) }).git("add", ".");
    expect(folder.tryGit("commit", "--no-edit").err).toContain("MODELMERGE_SKIP_HOOK=1");
    expect(
      folder.run("git", ["commit", "--no-edit"], { env: { ...folder.env, MODELMERGE_SKIP_HOOK: "1" } }).status,
    ).toBe(0);
    expect(folder.git("show", "HEAD:shop.ecore")).toBe(uses("Money", eClass("Mine")));
  });

  test("stops conflict markers that were staged", () => {
    const folder = deleted();
    folder.tryGit("merge", "theirs");
    expect(folder.tryGit("commit", "-a", "--no-edit").err).toMatch(/neither side has: .*conflict markers/);
  });

  test("starts nothing for an ordinary commit, and warns if our program is missing", () => {
    const folder = renamed();
    folder.git(
      "config",
      "merge.modelmerge.hook",
      folder.git("config", "merge.modelmerge.hook").replace("modelmerge.js", "gone.js"),
    );
    folder.write({ "notes.txt": "c\n" });
    expect(folder.tryGit("commit", "-am", "Notes")).toMatchObject({ status: 0, err: "" });
    expect(folder.tryGit("merge", "theirs")).toMatchObject({
      status: 0,
      err: expect.stringContaining("were not checked"),
    });
  });

  test("works in a second work tree", () => {
    const folder = renamed();
    folder.git("worktree", "add", "-b", "second", "../second", "main");
    const second = folderAt(folder.path("../second"), folder.home);
    expect(second.tryGit("merge", "theirs").status).toBe(1);
    second.git("merge", "--continue");
    expect([second.read("shop.ecore"), folder.read("shop.ecore")]).toEqual([uses("Cash"), uses("")]);
  });

  test.each([
    ["a shell script", ".git/hooks", '#!/bin/sh\necho own >>"$1"\n'],
    ["a program", ".git/hooks", '#!/usr/bin/env node\nrequire("fs").appendFileSync(process.argv[2], "own\\n");\n'],
    ["under core.hooksPath", "hooks", '#!/bin/bash -e\necho own >>"$1"\nexit 0\n'],
    ["husky's", ".husky", 'echo own >>"$1"\n'],
  ])("keeps the user's own hook working, and uninstall restores it: %s", (_, place, script) => {
    const folder = scratch().diverge(BASE, { "types.ecore": types("Cash") }, USED);
    const hook = `${place}/prepare-commit-msg`;
    const husky = {
      ".husky/_/h": 'sh -e "$(dirname "$(dirname "$0")")/$(basename "$0")" "$@"\n',
      ".husky/_/prepare-commit-msg": '#!/bin/sh\n. "$(dirname "$0")/h"\n',
    };
    const files = { [hook]: script, ...(place === ".husky" && husky) };
    for (const name of Object.keys(folder.write(files) && files)) chmodSync(folder.path(name), 0o755);
    if (place !== ".git/hooks") folder.git("config", "core.hooksPath", place === ".husky" ? ".husky/_" : place);
    for (const verb of ["install", "install"]) folder.cli("git", verb);
    expect(folder.tryGit("merge", "theirs").err.match(/neither side/g)).toHaveLength(1);
    folder.git("merge", "--continue");
    expect(folder.git("log", "-1", "--format=%B").match(/own/g)).toHaveLength(1);
    folder.cli("git", "uninstall");
    expect(folder.read(hook)).toBe(script);
  });

  test("is left out by --no-hook, and removed by uninstall", () => {
    const folder = renamed();
    const hasHook = (...args) => (folder.cli("git", ...args), existsSync(folder.path(".git/hooks/prepare-commit-msg")));
    expect([hasHook("uninstall"), hasHook("install"), hasHook("install", "--no-hook")]).toEqual([false, true, false]);
  });
});

describe("the hook, among models so large that it reads only parts of them", () => {
  const filler = (name) =>
    Array.from({ length: 2500 }, (_, at) => umlElement("Class", `${name}${at}`, property(`${name}${at}p`)));
  const property = (name, ...children) => element("ownedAttribute", `xmi:id="_${name}" name="${name}"`, ...children);
  const library = (...more) => uml(...filler("Type"), ...more).replace('"_m"', '"_library"');
  const shop = (...more) => uml(...filler("Item"), ...more);
  const money = umlElement("Class", "Money");
  const user = (link) => umlElement("Class", "User", property("price", link));
  const typed = user('<type href="my%20types.uml#_Money"/>');
  const base = { "my types.uml": library(money), "shop.uml": shop(), "other.uml": uml(...filler("Other")) };

  test.each([
    ["a deleted class", { "my types.uml": library() }, { "shop.uml": shop(typed) }],
    ["a new use", { "shop.uml": shop(typed) }, { "my types.uml": library() }],
  ])("stops a link to nothing, where ours is %s", (_, ours, theirs) => {
    const folder = installed(base, ours, theirs);
    expect(folder.tryGit("merge", "theirs").err).toMatch(/neither side has: shop.uml: .*_Money/);
    expect(unmerged(folder)).toEqual(["my types.uml", "shop.uml"]);
  });

  test("stops a link to a file that one side deleted", () => {
    const folder = installed(base, { "shop.uml": shop(typed) }, { "notes.txt": "a" });
    folder.git("checkout", "-q", "theirs");
    folder.git("rm", "-q", "my types.uml");
    folder.git("commit", "-qm", "Remove");
    expect(folder.tryGit("merge", "main").err).toMatch(/neither side has: shop.uml/);
  });

  test("stops a deletion by hand of what an unchanged part refers to, by a feature that no rule knows", () => {
    const used = umlElement("Class", "Last", '<mark xmi:id="_mark" about="_Money"/>');
    const version = (name, ...more) => ({ "shop.uml": shop(...more, used, umlElement("Class", name)) });
    const folder = installed(version("A", money), version("B", money), { "notes.txt": "a" });
    folder.git("merge", "--no-commit", "theirs");
    folder.write(version("B")).git("add", ".");
    expect(folder.tryGit("commit", "-m", "Merge").err).toMatch(/neither side has: shop.uml: .*_Money/);
  });

  test("lets a link to nothing pass that either side has already", () => {
    const dangling = user('<type href="my%20types.uml#_Gone"/>');
    const sides = [{ "shop.uml": shop(dangling) }, { "my types.uml": library(money, umlElement("Class", "Rate")) }];
    for (const [ours, theirs] of [sides, sides.toReversed()])
      expect(installed(base, ours, theirs).tryGit("merge", "theirs").status).toBe(0);
  });
});

describe("git resolve", () => {
  const named = (value) => ecore(eClass("A", `instanceClassName="${value}"`));

  test("settles the models, and leaves other files as git left them", () => {
    const folder = renamed({ ours: { "notes.txt": "ours\n" }, theirs: { "notes.txt": "theirs\n" } });
    folder.tryGit("merge", "theirs");
    const notes = folder.read("notes.txt");
    expect(folder.cli("git", "resolve")).toMatchObject({
      status: 1,
      out: "1 file written. 1 file still has conflicts: notes.txt.\n",
    });
    expect([folder.git("show", ":shop.ecore"), folder.read("notes.txt")]).toEqual([uses("Cash"), notes]);
  });

  test.each(["ours", "theirs"])("takes %s in a conflict across files, after the hook has marked it", (side) => {
    const folder = deleted();
    folder.tryGit("merge", "theirs");
    expect(folder.cli("git", "resolve")).toMatchObject({
      status: 1,
      err: expect.stringContaining("one side deleted what the other uses"),
    });
    expect(folder.cli("git", "resolve", "--prefer", side)).toMatchObject({
      status: 0,
      out: expect.stringContaining("git merge --continue"),
    });
    folder.git("merge", "--continue");
    expect(folder.tree()).toEqual(side === "ours" ? { ...BASE, "types.ecore": types("") } : { ...BASE, ...USED });
  });

  test("keeps what the user has edited or resolved, unless it is forced", () => {
    const version = (value) => ({ "a.ecore": named(value), "b.ecore": named(value), "c.ecore": named(value) });
    const folder = installed(version("x"), version("o"), version("t"));
    folder.tryGit("merge", "theirs");
    folder.write({ "a.ecore": named("mine") }).git("checkout", "--ours", "b.ecore");
    folder.git("add", "b.ecore");
    expect(folder.cli("git", "resolve", "--prefer", "theirs").err.match(/\w.ecore(?=: you have edited)/g)).toEqual([
      "a.ecore",
      "b.ecore",
    ]);
    expect(folder.tree()).toEqual({ "a.ecore": named("mine"), "b.ecore": named("o"), "c.ecore": named("t") });
    expect(folder.cli("git", "resolve", "--prefer", "theirs", "--force").status).toBe(0);
    expect(folder.tree()).toEqual(version("t"));
  });

  test("settles modify/delete for a 1C object with its modules, and keeps a deletion that the user chose", () => {
    const module = "src/Catalogs/Goods/Forms/Card/Module.bsl";
    const list = "src/Configuration/Configuration.mdo";
    const base = { ...configuration("Mass"), [module]: "// one\n" };
    const folder = installed(base, { [list]: base[list].replace(/ *<catalogs>.*\n/, "") }, { [module]: "// two\n" });
    folder.git("rm", "-rq", "src/Catalogs");
    folder.git("commit", "--amend", "--no-edit");
    folder.tryGit("merge", "theirs");
    folder.git("rm", "-q", module);
    expect(folder.cli("git", "resolve", "--prefer", "theirs").err).toContain("Module.bsl: you have edited or resolved");
    expect(folder.cli("git", "resolve", "--prefer", "theirs", "--force").status).toBe(0);
    expect(folder.tree()).toEqual({ ...base, [module]: "// two\n" });
    folder.git("merge", "--abort");
    expect([Object.keys(folder.tree()), folder.git("status", "--porcelain")]).toEqual([[list], ""]);
  });

  test("writes the work tree's line ends, and stages the repository's", () => {
    const folder = renamed();
    folder.git("config", "core.autocrlf", "true");
    for (const name of Object.keys(BASE)) folder.remove(name);
    folder.git("checkout", ".");
    folder.tryGit("merge", "theirs");
    expect([folder.read("shop.ecore"), folder.git("show", ":shop.ecore")]).toEqual([
      uses("Cash").replaceAll("\n", "\r\n"),
      uses("Cash"),
    ]);
  });

  test("leaves a model that one side broke, and settles the others", () => {
    const folder = renamed({ theirs: { "bad.ecore": "<ecore:EPackage" } });
    folder.git("merge", "--no-commit", "theirs");
    expect(folder.cli("git", "resolve")).toMatchObject({
      status: 0,
      err: expect.stringMatching(/bad.ecore:1:.*stays as git left it/),
    });
    expect(folder.read("shop.ecore")).toBe(uses("Cash"));
  });

  test("finishes its work after a kill at any step", () => {
    for (let step = 1, isKilled = true; isKilled; step++) {
      const folder = renamed({ theirs: { "more.ecore": uses("Money") } });
      folder.git("merge", "--no-commit", "theirs");
      isKilled = folder.killedAt(step, "git", "resolve");
      expect(isKilled || step > 3).toBe(true);
      expect(folder.cli("git", "resolve"), `step ${step}`).toMatchObject({ status: 0, err: "" });
      folder.git("merge", "--continue");
      expect([folder.git("show", "HEAD:shop.ecore", "HEAD:more.ecore"), folder.git("status", "--porcelain")]).toEqual([
        uses("Cash").repeat(2),
        "",
      ]);
    }
  });

  test("leaves a step alone that the rebase could not begin", () => {
    const folder = scratch().diverge(BASE, { "types.ecore": types("Cash"), "late.txt": "" }, USED);
    folder.run("git", ["rebase", "-i", "theirs", "main"], {
      env: { ...folder.env, GIT_SEQUENCE_EDITOR: "sed -i '1i exec touch late.txt'" },
    });
    expect(folder.git("status")).toContain("rebase in progress");
    expect(folder.cli("git", "resolve")).toMatchObject({
      status: 2,
      err: expect.stringContaining("git has not stopped"),
    });
  });

  test("says so where git has not stopped", () => {
    expect(renamed().cli("git", "resolve")).toMatchObject({
      status: 2,
      err: expect.stringContaining("git has not stopped"),
    });
  });
});

test("git install finds models by their content, and its patterns fit no other file", () => {
  const archi = file(element("archimate:Folder", 'xmlns:archimate="http://www.archimatetool.com/archimate" id="f"'));
  const models = {
    "model/folder.xml": archi,
    "model/a b/folder.xml": archi,
    "docs/one.xml": archi,
    "x/light.sct": model(),
  };
  const others = { "pom.xml": "<project/>", "docs/site.xml": "<site/>" };
  const folder = installed({ ...models, ...others }, { a: "" }, { b: "" });
  expect(
    folder
      .read(".git/info/attributes")
      .match(/^(\/|\*\.sct)\S*/gm)
      .sort(),
  ).toEqual(["*.sct", "/docs/one.xml", "/model/**/*.xml"]);
  const driven = (path) => folder.git("check-attr", "merge", "--", path).includes("modelmerge");
  expect(Object.keys({ ...models, ...others }).filter(driven)).toEqual(Object.keys(models));
});

test("check --since lists only new problems, also in a file that was renamed", () => {
  const broken = (...names) =>
    ecore(...names.map((name) => eClass(`Uses${name}`, `eSuperTypes="types.ecore#//${name}"`)));
  const folder = scratch();
  folder.git("init", "-q");
  folder.commit(under("m", { "types.ecore": withClasses("A"), "a.ecore": broken("Old"), "b.ecore": broken("Older") }));
  expect(folder.cli("check", "m", "--since", "HEAD")).toMatchObject({ status: 0, out: "No problems in 3 files.\n" });
  renameSync(folder.write({ "m/a.ecore": broken("New", "A", "Old") }).path("m/b.ecore"), folder.path("m/c.ecore"));
  const { status, out } = folder.cli("check", ".", "--since", "main", "--format", "json");
  expect([status, JSON.parse(out).problems.map(({ message }) => message)]).toEqual([
    1,
    [expect.stringContaining("#//New")],
  ]);
  expect(folder.cli("check", ".", "--since", "nothing")).toMatchObject({
    status: 2,
    err: expect.stringContaining("nothing"),
  });
});
