import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { installedCopy } from "../support/copy";
import { change, eAttribute, eClass, ecore, model } from "../support/samples";
import { scratch } from "../support/scratch";

// Both sides change one line, so only a model merge is clean.
const version = (attributes) => ecore(eClass("A", attributes));
const [BASE, OURS, THEIRS] = ["", 'abstract="true"', 'interface="true"'].map(version);
const isMerged = (text) =>
  text.includes('abstract="true"') && text.includes('interface="true"') && !text.includes("<<<<<<<");

function repository(name, base = BASE, ours = OURS, theirs = THEIRS) {
  const folder = scratch().diverge({ [name]: base }, { [name]: ours }, { [name]: theirs });
  expect(folder.cli("git", "install").status).toBe(0);
  return folder;
}

describe("install", () => {
  test.for([
    [[], ".git/info/attributes"],
    [["--shared"], ".gitattributes"],
    [["--global"], "../home/.config/git/attributes"],
  ])("%j can be run twice, keeps other attributes, and is undone whole", ([flags, attributes]) => {
    const folder = scratch().diverge({ "m.ecore": BASE }, { "m.ecore": OURS }, { "m.ecore": THEIRS });
    folder.write({ [attributes]: "*.png binary\r\n*.uml eol=lf" });
    const state = () => [folder.read(attributes), folder.git("config", "--list")];
    const before = state();
    folder.cli("git", "install", ...flags);
    const installed = state();
    folder.cli("git", "install", ...flags);
    expect(state()).toEqual(installed);
    expect(folder.git("check-attr", "merge", "eol", "--", "a/b.uml")).toBe(
      "a/b.uml: merge: modelmerge\na/b.uml: eol: lf\n",
    );
    folder.git("merge", "theirs");
    const { status, out } = folder.cli("git", "uninstall", ...flags.filter((flag) => flag === "--global"));
    expect([status, out.includes(".gitattributes")]).toEqual([0, flags.includes("--shared")]);
    expect(state()).toEqual(before);
  });

  test("does not overrule how the user merges a file", () => {
    const folder = scratch();
    folder.git("init", "-q");
    folder.commit({ ".gitattributes": "gen/*.aird merge=ours\n", "gen/a.aird": BASE });
    expect(folder.cli("git", "install", "--pattern", "model/**/*.xml").out).toContain(
      "Your own attributes for *.aird are kept",
    );
    expect(folder.git("check-attr", "merge", "--", "gen/a.aird", "model/a/b.xml")).toMatch(/ours\n.*modelmerge\n$/);
  });

  test("outside a repository, says so", () => {
    const folder = scratch();
    expect(folder.cli("git", "install")).toMatchObject({
      status: 2,
      err: expect.stringContaining("not a git repository"),
    });
    expect(existsSync(folder.path(".git"))).toBe(false);
  });
});

describe("the merge driver", () => {
  test.for([
    ["merge", "theirs"],
    ["rebase", "theirs"],
    ["cherry-pick", "theirs"],
  ])("git %s", (args) => {
    const name = "моя папка/-it's a $model.ecore";
    const folder = repository(name);
    folder.git(...args);
    expect(folder.read(name)).toSatisfy(isMerged);
  });

  test("marks and tells a conflict, with git's marker size", () => {
    const folder = repository("m.ecore", BASE, version('instanceClassName="a"'), version('instanceClassName="b"'));
    folder.write({ ".gitattributes": "*.ecore conflict-marker-size=10\n" });
    const { status, err } = folder.tryGit("merge", "theirs");
    expect([status, folder.git("status", "--short", "m.ecore")]).toEqual([1, "UU m.ecore\n"]);
    expect(err).toContain("m.ecore: conflict: Class A: both sides changed the same value");
    expect(folder.read("m.ecore")).toMatch(/^<{10} [^%\n]+\n.*"a".*\n={10}\n.*"b".*\n>{10} /m);
    expect(folder.tryGit("diff", "--cached").out).toContain("Unmerged path m.ecore");
  });

  test("merges a file that both sides added", () => {
    const folder = scratch().diverge(
      { other: "" },
      { "m.ecore": ecore(eClass("A")) },
      { "m.ecore": ecore(eClass("A"), eClass("B")) },
    );
    folder.cli("git", "install");
    folder.git("merge", "theirs");
    expect(folder.read("m.ecore")).toBe(ecore(eClass("A"), eClass("B")));
  });

  test("merges a criss-cross whose merge bases conflict", () => {
    const sized = (size, more = "") => ({ "m.xmi": model(`<item size="${size}"${more}/>`) });
    const folder = scratch().diverge(sized(0), sized(1), sized(2));
    folder.cli("git", "install");
    folder.git("branch", "first");
    for (const [branch, other, more] of [
      ["main", "theirs", ' a="1"'],
      ["theirs", "first", ' b="1"'],
    ]) {
      folder.git("checkout", "-q", branch);
      expect(folder.tryGit("merge", other).status).toBe(1);
      folder.commit(sized(3, more));
    }
    expect(folder.git("merge-base", "--all", "main", "theirs").trim().split("\n")).toHaveLength(2);
    expect(folder.tryGit("merge", "main")).toMatchObject({
      status: 0,
      err: expect.not.stringContaining("line by line"),
    });
    expect(folder.read("m.xmi")).toMatch(/size="3"( a="1"| b="1"){2}/);
  });

  test("works under autocrlf", () => {
    const folder = repository("m.ecore");
    folder.git("config", "core.autocrlf", "true");
    rmSync(folder.path("m.ecore"));
    folder.git("checkout", "m.ecore");
    folder.git("merge", "theirs");
    expect(folder.read("m.ecore")).toSatisfy(isMerged);
    expect(folder.read("m.ecore")).not.toMatch(/[^\r]\n/);
    expect(folder.git("show", "HEAD:m.ecore")).not.toContain("\r");
  });

  test("falls back to a line merge for what is not a model, and says why", () => {
    const json = (a, b) => `{\n"a": ${a},\n\n\n"b": ${b}\n`;
    const folder = repository("m.form", json(0, 0), json(1, 0), json(0, 1));
    expect(folder.tryGit("merge", "theirs")).toMatchObject({
      status: 0,
      err: expect.stringMatching(/m\.form.*line by line/),
    });
    expect(folder.read("m.form")).toBe(json(1, 1));
  });

  test.for([
    ["a malformed side", BASE, OURS, THEIRS.replace("/>", ">")],
    ["a binary file", ...["base", "our", "their"].map((word) => `PK\x03\x04\0${word} bytes`)],
  ])("never leaves unmarked ours for %s, even when it is missing or crashes", async ([, ...versions]) => {
    for (const damage of [() => {}, rmSync, (script) => writeFileSync(script, "process.abort()")]) {
      const folder = scratch().diverge(...versions.map((content) => ({ "m.ecore": content })));
      const { script } = await installedCopy(folder, join(folder.home, "it's 100%A"));
      damage(script);
      expect(folder.tryGit("merge", "theirs")).toMatchObject({
        status: 1,
        err: expect.stringContaining("line by line"),
      });
      expect(folder.read("m.ecore")).toMatch(
        /^<{7} [^]*(abstract|our bytes)[^]*^={7}[^]*(interface|their bytes)[^]*^>{7} /m,
      );
    }
  });
});

test("the diff driver shows changes, renames, new files and broken ones, and never stops git", () => {
  const old = ecore(eClass("A", "", ...[..."abcdef"].map((name) => eAttribute(name))));
  const folder = scratch();
  folder.git("init", "-q");
  folder.commit({ "changed.ecore": BASE, "old name.ecore": old, "broken.ecore": OURS });
  folder.cli("git", "install");
  folder.git("mv", "old name.ecore", "новое.ecore");
  folder
    .write({
      "changed.ecore": OURS,
      "новое.ecore": change(old, ['"A"', '"B"']),
      "broken.ecore": "<a>\n",
      "added.xmi": "<fresh/>\n",
    })
    .git("add", ".");
  const out = folder.git("diff", "--cached");
  expect(out).toContain('Class A: abstract changed from "false" to "true"');
  expect(out).toMatch(/a\/old name\.ecore b\/новое\.ecore\n[^]*Class A renamed to B/);
  expect(out).toMatch(/The file is new\.\n@@.*\n\+<fresh\/>/);
  expect(out).toMatch(/<a> is never closed; comparing line by line instead\n@@[^]*\+<a>/);
});
