// Repositories as teams have them: with several merge bases, filters, sparse checkouts and links.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { classesIn, eAttribute, eClass, ecore, withClasses } from "../support/samples";
import { CLI, scratch } from "../support/scratch";

const model = (...names) => ({ "m.ecore": withClasses(...names) });
const crlf = (text) => text.replaceAll("\n", "\r\n");

/** Each branch merges the other's first commit, and settles that as it is told. Then each may commit again. */
function crissCross([base, ours, theirs], merged, last = []) {
  const folder = scratch().diverge(base, ours, theirs);
  const tips = ["theirs", "main"].map((branch) => folder.git("rev-parse", branch).trim());
  for (const at of [1, 0]) {
    folder.git("checkout", "-q", ["main", "theirs"][at]);
    folder.git("merge", "-q", "-s", "ours", "--no-commit", tips[at]);
    folder.commit(merged[at]);
    if (last[at]) folder.commit(last[at]);
  }
  return folder;
}

describe("with two merge bases, what a side deleted stays deleted", () => {
  const both = model("O", "A", "T");
  const repository = () =>
    crissCross([model("A"), model("O", "A"), model("A", "T")], [both, both], [model("A", "T"), model("O", "A")]);

  test("in merge --git", () => {
    const { status, out } = repository().cli("merge", "--git", "theirs", "m.ecore");
    expect([status, classesIn(out)]).toEqual([0, "A"]);
  });

  test.for([false, true])("in the driver (installed with recursive=binary: %s)", (isOld) => {
    const folder = repository();
    folder.cli("git", "install");
    if (isOld) folder.git("config", "merge.modelmerge.recursive", "binary");
    folder.git("merge", "theirs");
    expect(classesIn(folder.read("m.ecore"))).toBe("A");
    folder.git("diff", "HEAD~");
    expect(folder.git("config", "--list")).not.toContain("recursive");
  });
});

describe("where two merge bases conflict", () => {
  const bound = (upper, ...more) => ({
    "m.ecore": ecore(eClass("A", "", eAttribute("a", `upperBound="${upper}"`)), ...more.map((name) => eClass(name))),
  });
  const bases = [bound(2), bound(3), bound(4)];

  test.for([
    [3, 4],
    [2, 4],
  ])("and the branches settled that as %i and %i, the merge is not clean", ([ours, theirs]) => {
    const folder = crissCross(bases, [bound(ours, "O"), bound(theirs)]);
    expect(folder.cli("merge", "--git", "theirs", "m.ecore").status).not.toBe(0);
    folder.cli("git", "install");
    expect(folder.tryGit("merge", "theirs").status).toBe(1);
    expect(folder.read("m.ecore")).toMatch(
      new RegExp(`<{7}.*\\n.*upperBound="${ours}".*\\n={7}\\n.*upperBound="${theirs}".*\\n>{7}[^]*name="O"`),
    );
  });

  test("and the branches settled that alike, it is clean", () => {
    const folder = crissCross(bases, [bound(4, "O"), bound(4, "T")]);
    expect(folder.cli("merge", "--git", "theirs", "m.ecore").out).toBe(bound(4, "O", "T")["m.ecore"]);
    folder.cli("git", "install");
    folder.git("merge", "theirs");
    expect(folder.tree()).toEqual(bound(4, "O", "T"));
  });
});

test("-X theirs does not reach the driver, so the conflict is still marked", () => {
  const folder = scratch().diverge(
    ...["x", "y", "z"].map((name) => ({ "m.ecore": ecore(eClass("A", `instanceClassName="${name}"`)) })),
  );
  folder.cli("git", "install");
  expect(folder.tryGit("merge", "-X", "theirs", "theirs").status).toBe(1);
  expect(folder.read("m.ecore")).toContain("<<<<<<<");
});

describe("git's filters", () => {
  function filtered(attributes, versions, more = {}) {
    const folder = scratch();
    for (const kind of ["clean", "smudge"]) folder.git("config", "--global", `filter.shift.${kind}`, "tr a-z n-za-m");
    const [base, ours, theirs] = versions.map((text) => ({ "m.ecore": text }));
    return folder.diverge({ ...base, ...more, ".gitattributes": attributes }, ours, theirs);
  }
  const VERSIONS = [["Иск"], ["O", "Иск"], ["Иск", "T"], ["O", "Иск", "T"]].map((names) => withClasses(...names));
  const FORMS = {
    "eol=crlf": crlf,
    "filter=shift": (text) => text,
    "working-tree-encoding=UTF-16LE-BOM": (text) => Buffer.from(`\uFEFF${text.replace("UTF-8", "UTF-16")}`, "utf16le"),
  };

  test.for(Object.keys(FORMS))("%s holds in merge --git and in the driver", (attribute) => {
    const [base, ours, theirs, merged] = VERSIONS.map((text) => Buffer.from(FORMS[attribute](text)));
    const folder = filtered(`*.ecore ${attribute}\n*.dat filter=shift\n`, [base, ours, theirs], {
      "logo.dat": "picture",
    });
    expect(folder.cli("merge", "--git", "theirs", "-o", "../out").status).toBe(0);
    expect([folder.bytes("../out/m.ecore"), folder.read("../out/logo.dat")]).toEqual([merged, "picture"]);
    expect(folder.cli("merge", "--git", "theirs", "-o", ".").status).toBe(0);
    expect([folder.bytes("m.ecore"), folder.git("status", "--porcelain")]).toEqual([merged, " M m.ecore\n"]);
    folder.git("reset", "--hard");
    folder.cli("git", "install");
    expect(folder.tryGit("merge", "theirs")).toMatchObject({ status: 0, err: "" });
    expect(folder.bytes("m.ecore")).toEqual(merged);
  });

  test("each revision is read by its own attributes", () => {
    const folder = scratch().diverge(model("A"), { ".gitattributes": "*.ecore filter=shift" }, { other: "" });
    for (const kind of ["clean", "smudge"]) folder.git("config", `filter.shift.${kind}`, "tr a-z n-za-m");
    folder.git("add", "--renormalize", ".");
    folder.git("commit", "-qm", "Filter");
    expect(folder.cli("diff", "--git", "theirs..main", "m.ecore").status).toBe(0);
  });

  test("a filter that fails is an error", () => {
    const folder = filtered("*.ecore filter=shift\n", VERSIONS);
    folder.git("config", "filter.shift.smudge", "false");
    expect(folder.cli("merge", "--git", "theirs", "m.ecore")).toMatchObject({
      status: 2,
      err: expect.stringMatching(/m\.ecore: git cannot give/),
    });
  });

  test.skipIf(spawnSync("git", ["lfs", "version"]).status !== 0)("Git LFS files come and go as their content", () => {
    const folder = scratch();
    folder.git("lfs", "install", "--skip-repo");
    folder.diverge({ ".gitattributes": "*.png filter=lfs", "a.png": "old", ...model("A") }, model("O", "A"), {
      "a.png": "new",
    });
    expect(folder.cli("merge", "--git", "theirs", "-o", ".").status).toBe(0);
    expect(folder.read("a.png")).toBe("new");
    folder.cli("sync", "connect", "share", "git:.#theirs");
    folder.cli("sync", "pull", "share", "--prefer", "ours");
    folder.write({ "a.png": "newer" });
    expect(folder.cli("sync", "push", "share").status).toBe(0);
    expect(folder.git("show", "theirs:a.png")).toContain("oid sha256:");
    expect(folder.cli("sync", "status").out).toContain("synchronised, equal");
  });

  test.for(["true", "input"])("a push under autocrlf=%s stores LF, and then nothing is left to pull", (setting) => {
    const folder = scratch().diverge({ a: "" }, { b: "" }, { c: "" });
    folder.git("config", "core.autocrlf", setting);
    folder
      .write({ "m.ecore": crlf(withClasses("A")), "n.ecore": withClasses("B") })
      .cli("sync", "connect", "share", "git:.#theirs");
    expect(folder.cli("sync", "push", "share").status).toBe(0);
    expect(folder.git("show", "theirs:m.ecore")).toBe(withClasses("A"));
    expect(folder.cli("sync", "status").out).toContain("synchronised, equal");
  });
});

describe("a checkout", () => {
  const repository = () =>
    scratch().diverge(
      { "a/m.ecore": withClasses("A"), "b/m.ecore": withClasses("B"), "c/m.ecore": withClasses("Same") },
      { "a/m.ecore": withClasses("O", "A") },
      { "a/m.ecore": withClasses("A", "T"), "b/m.ecore": withClasses("B", "T") },
    );

  test("that is sparse has deleted nothing, and gets no file outside", () => {
    const folder = repository();
    folder.git("sparse-checkout", "set", "a");
    expect(folder.cli("diff", "--git", "HEAD").status).toBe(0);
    expect(folder.cli("merge", "--git", "theirs", "-o", ".")).toMatchObject({
      status: 2,
      err: expect.stringContaining("sparse"),
    });
    folder.git("sparse-checkout", "add", "b");
    expect(folder.cli("merge", "--git", "theirs", "-o", ".").status).toBe(0);
    expect(folder.tree()).toEqual({ "a/m.ecore": withClasses("O", "A", "T"), "b/m.ecore": withClasses("B", "T") });
  });

  test("is found through a link, and its uncommitted work is not overwritten through one", () => {
    const folder = repository().write({ "a/m.ecore": withClasses("O", "A", "Work") });
    symlinkSync(folder.path("a"), folder.path("../link"));
    expect(folder.cli("diff", "--git", "HEAD", "../link/m.ecore").out).toContain("Work");
    expect(folder.cli("merge", "--git", "theirs", "a", "-o", "../link").status).toBe(2);
    expect(folder.read("a/m.ecore")).toContain("Work");
  });

  test("may lack a blob that neither side changed", () => {
    const folder = repository();
    folder.remove(folder.git("rev-parse", "HEAD:c/m.ecore").trim().replace(/../, ".git/objects/$&/"));
    expect(folder.cli("diff", "--git", "main..theirs")).toMatchObject({ status: 1, err: "" });
  });

  test("never has its own git run, and MODELMERGE_GIT names another", () => {
    const folder = repository().write({ git: "#!/bin/sh\necho ran >ran\nexit 1" });
    chmodSync(folder.path("git"), 0o755);
    const diff = (env) =>
      folder.run(process.execPath, [CLI, "diff", "--git", "main..theirs"], { env: { ...folder.env, ...env } });
    expect([diff({ PATH: `.::${folder.env.PATH}` }).status, existsSync(folder.path("ran"))]).toEqual([1, false]);
    expect([diff({ MODELMERGE_GIT: `/no/git:${folder.path("git")}` }).status, existsSync(folder.path("ran"))]).toEqual([
      2,
      true,
    ]);
  });
});
