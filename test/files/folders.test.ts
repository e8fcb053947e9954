import { describe, expect, test } from "vitest";
import { accept, undecided } from "../../server/src/merge/decisions";
import { find } from "../support/engine";
import { mergedFiles, openFiles } from "../support/fragments";
import { change, eAttribute, eClass, ecore, element, file, model } from "../support/samples";
import { scratch, under } from "../support/scratch";

describe("a model that owns its folder", () => {
  const mdo = (kind, name, ...lines) =>
    file(
      element(
        `md:${kind}`,
        `xmlns:md="http://g5.1c.ru/v8/dt/metadata/mdclass" uuid="${kind}-1"`,
        `<name>${name}</name>`,
        ...lines,
      ),
    );
  const rights = (...names) =>
    file(
      element(
        "Rights",
        'xmlns="http://v8.1c.ru/8.2/roles"',
        "<all>true</all>",
        ...names.map((name) => element("object", "", `<name>Catalog.${name}</name>`)),
      ),
    );
  const project = (name) => ({
    "Configuration/Configuration.mdo": mdo("Configuration", "C"),
    "Roles/All/Rights.rights": rights(),
    ...(name && {
      [`Catalogs/${name}/${name}.mdo`]: mdo("Catalog", name),
      [`Catalogs/${name}/Manager.bsl`]: "",
      [`Catalogs/${name}/Object.bsl`]: "",
    }),
  });
  const [base, renamed] = [project("Users"), project("People")];

  test("takes its files along, and the other side's new files and rights too", () => {
    const { comparison, filesAfter } = openFiles({ ours: base, theirs: renamed });
    expect(filesAfter(accept(undecided(comparison), [find(comparison, "Catalog Users renamed")]))).toEqual(renamed);
    const additions = (name) => ({
      [`Catalogs/${name}/Forms/Module.bsl`]: "x = 1;",
      "Roles/All/Rights.rights": rights(name),
    });
    expect(mergedFiles(base, renamed, { ...base, ...additions("Users") })).toMatchObject({
      causes: [],
      files: { ...renamed, ...additions("People") },
    });
  });

  test("conflicts where both sides add one file under its two names", () => {
    const { causes } = mergedFiles(
      base,
      { ...renamed, "Catalogs/People/N.bsl": "a" },
      { ...base, "Catalogs/Users/N.bsl": "b" },
    );
    expect(causes).toEqual(["duplicate"]);
  });

  test.for(["Object.bsl", "New.bsl"])("survives whole when its deletion loses against %s", (name) => {
    const theirs = { ...base, [`Catalogs/Users/${name}`]: "x = 1;" };
    const { causes, preferring } = mergedFiles(base, project(""), theirs);
    expect([causes, preferring("theirs"), preferring("ours")]).toEqual([["deletion"], theirs, project("")]);
  });
});

describe("paths", () => {
  const core = ecore(eClass("Party", "", eAttribute("street")));
  const other = (name, ...lines) =>
    change(ecore(...lines), ["example.org/m", `example.org/${name}`], ['name="p"', `name="${name}"`]);
  const edited = change(core, ["street", "streets"]);

  test("an edit follows a file whose old path another has taken", () => {
    const ours = { "legacy.ecore": core, "core.ecore": other("fresh") };
    expect(mergedFiles({ "core.ecore": core }, ours, { "core.ecore": edited }).files).toEqual({
      ...ours,
      "legacy.ecore": edited,
    });
  });

  test("of a renamed file and its copy, an edit goes to the one that is used", () => {
    const user = (path) => ({ "user.ecore": other("user", eClass("Buyer", `eSuperTypes="${path}#//Party"`)) });
    const ours = { "a.ecore": core, "z.ecore": core, ...user("z.ecore") };
    const [base, theirs] = [core, edited].map((text) => ({ "core.ecore": text, ...user("core.ecore") }));
    expect(mergedFiles(base, ours, theirs).files).toEqual({ ...ours, "z.ecore": edited });
  });

  test("a schema location follows its metamodel", () => {
    const instance = (path) => change(model(), ["/>", ` xsi:schemaLocation="http://example.org/m ${path}"/>`]);
    const { files } = mergedFiles(
      { "a.ecore": core },
      { "b.ecore": core },
      { "a.ecore": core, "d/i.xmi": instance("../a.ecore") },
    );
    expect(files).toEqual({ "b.ecore": core, "d/i.xmi": instance("../b.ecore") });
  });

  test("a file against a folder of its name is a conflict, and both are kept", () => {
    const folder = scratch({
      "base/m.ecore": core,
      ...under("ours", { "m.ecore": core, doc: "one\n" }),
      ...under("theirs", { "m.ecore": edited, "doc/a.txt": "two\n" }),
    });
    expect(folder.cli("merge", "base", "ours", "theirs", "-o", "out").status).toBe(1);
    expect(folder.tree("out")).toEqual({
      "m.ecore": edited,
      doc: expect.stringContaining("one"),
      "doc.theirs/a.txt": expect.stringContaining("two"),
    });
  });

  test("a result made of revisions does not overwrite uncommitted work", () => {
    const folder = scratch().diverge({ "m.ecore": core }, { "n.txt": "n" }, { "m.ecore": edited });
    const dirty = change(core, ["Party", "Mine"]);
    expect(folder.write({ "m.ecore": dirty }).cli("merge", "--git", "theirs", "-o", ".")).toMatchObject({
      status: 2,
      err: expect.stringContaining("m.ecore: this has uncommitted changes"),
    });
    expect(folder.read("m.ecore")).toBe(dirty);
    expect(folder.write({ "m.ecore": core }).cli("merge", "--git", "theirs", "-o", ".").status).toBe(0);
    expect(folder.read("m.ecore")).toBe(edited);
  });

  test("check finds a model that starts with conflict markers", () => {
    const folder = scratch({ "a.nodes": `<<<<<<< ours\n=======\n${model()}>>>>>>> theirs\n` });
    expect(folder.cli("check", ".").out).toContain("[conflict-marker]");
  });

  test("what a chosen element's differences need outside it is told when they are applied", () => {
    const folder = scratch({ "m.ecore": ecore(eClass("A"), eClass("B")) });
    const { err } = folder.cli("apply", "m.ecore", "m.ecore", "--element", "A", "--element", "B", "--all");
    expect(err).toContain("also needed, outside the element: Class B deleted");
    const elements = ["A", "B", "A"].flatMap((path) => ["--element", path]);
    const { out } = folder.cli("merge", "m.ecore", "m.ecore", "m.ecore", ...elements, "-o", "out", "--format", "json");
    expect(JSON.parse(out).outside).toEqual([expect.stringContaining("Class B deleted")]);
  });
});
