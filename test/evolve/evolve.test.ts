import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { evolutionOf } from "../../server/src/evolve/changes";
import { deriveMapping } from "../../server/src/evolve/derive";
import { MetamodelVersion } from "../../server/src/evolve/metamodel-version";
import { migrate } from "../../server/src/evolve/migrate";
import { parseXml } from "../../server/src/syntax/xml/parse";
import { change, eAttribute, eClass, ecore, element, eReference, model } from "../support/samples";
import { scratch, under } from "../support/scratch";

const parse = (name, text) => parseXml(name, Buffer.from(text));
const derive = (old, now, rules?, mapping?) =>
  deriveMapping(
    new MetamodelVersion([parse("a.ecore", old)]),
    new MetamodelVersion([parse("b.ecore", now)]),
    rules,
    mapping,
  );
function migrated(text, ...how) {
  const { files, losses } = migrate([{ path: "m.xmi", document: parse("m.xmi", text) }], derive(...how).translation);
  return { text: files[0].document.text, losses: losses.map(({ message }) => message) };
}
const MANY = 'upperBound="-1" containment="true"';
const root = (...features) => eClass("Root", "", ...features);
const library = () =>
  scratch(
    Object.fromEntries(
      ["v1.ecore", "v2.ecore", "v3.ecore", "town.xmi"].map((name) => [name, readFileSync(`examples/library/${name}`)]),
    ),
  );

describe("evolve", () => {
  const changes = (old, now) => evolutionOf(derive(old, now)).map(({ kind, breaking }) => `${kind} ${breaking}`);
  const [a, b] = [eClass("A"), eClass("B", 'eSuperTypes="#//A"')];

  test.each([
    ["renamed true", [root(eAttribute("colour"))], [root(eAttribute("color"))]],
    ["retyped false", [root(eAttribute("n", "", "EInt"))], [root(eAttribute("n", "", "ELong"))]],
    ["retyped true", [root(eAttribute("n"))], [root(eAttribute("n", "", "EInt"))]],
    ["multiplicity false", [root(eAttribute("n"))], [root(eAttribute("n", 'upperBound="-1"'))]],
    ["multiplicity true", [root(eAttribute("n"))], [root(eAttribute("n", 'lowerBound="1"'))]],
    ["containment true", [root(eReference("a", "A")), a], [root(eReference("a", "A", 'containment="true"')), a]],
    ["added false", [root()], [root(eAttribute("n"))]],
    ["added true", [root()], [root(eAttribute("n", 'lowerBound="1"'))]],
    ["removed true", [root(eAttribute("n"))], [root()]],
    ["abstract true", [a], [eClass("A", 'abstract="true"')]],
    ["default true", [root(eAttribute("n", "", "EInt"))], [root(eAttribute("n", 'defaultValueLiteral="7"', "EInt"))]],
    ["moved false", [a, eClass("B", 'eSuperTypes="#//A"', eAttribute("n"))], [eClass("A", "", eAttribute("n")), b]],
    ["moved true", [eClass("A", "", eAttribute("n")), b], [a, eClass("B", 'eSuperTypes="#//A"', eAttribute("n"))]],
  ])("finds %s", (expected, old, now) => expect(changes(ecore(...old), ecore(...now))).toEqual([expected]));

  test("asks where renames are equally likely, until rules leave nothing", () => {
    const folder = scratch({
      "a.ecore": ecore(root(eAttribute("first"), eAttribute("second"))),
      "b.ecore": ecore(root(eAttribute("up"), eAttribute("down"))),
    });
    const evolve = () => folder.cli("evolve", "a.ecore", "b.ecore", "-o", "mapping.json");
    expect(evolve()).toMatchObject({
      status: 1,
      out: expect.stringContaining(
        'p.Root.first could be up or down; if so, add a map rule such as {"old":"p/Root/first"',
      ),
    });
    folder.write({
      ".modelmerge.json": JSON.stringify({
        version: 1,
        map: [
          { old: "first", new: "down" },
          { old: "second", new: "up" },
        ],
      }),
      "m.xmi": model().replace("/>", ' first="1" second="2"/>'),
    });
    expect(evolve()).toMatchObject({ status: 0, out: expect.stringContaining("nothing unmapped") });
    folder.remove(".modelmerge.json");
    const flags = ["m.xmi", "--from", "a.ecore", "--to", "b.ecore"];
    expect(folder.cli("migrate", ...flags)).toMatchObject({ status: 1, out: "" });
    expect(folder.cli("migrate", ...flags, "--mapping", "mapping.json").out).toContain(' down="1" up="2"/>');
    folder.write({ "mapping.json": '{"version": 1,\n"features": {"p.Root.first": "p.Root.nope"}}' });
    expect(folder.cli("migrate", ...flags, "--mapping", "mapping.json").err).toContain(
      "mapping.json:2:30: features.p.Root.first: p.Root.nope is not among",
    );
  });

  test("equals rules pair what names cannot", () => {
    const noted = (name, id) => eClass(name, `instanceClassName="${id}"`);
    const formats = [{ name: "Mine", roots: ["EPackage"], classes: { EClass: { equals: ["instanceClassName"] } } }];
    const { translation } = derive(ecore(noted("A", "x"), noted("B", "y")), ecore(noted("C", "y"), noted("D", "x")), {
      version: 1,
      formats,
    });
    expect(translation.mapping.classes).toEqual({ "p.A": "p.D", "p.B": "p.C" });
  });
});

describe("migrate", () => {
  test("rewrites namespaces, tags, names, literals and paths, and keeps every other byte", () => {
    const folder = library();
    const text = folder.read("town.xmi").replaceAll("\n", "\r\n");
    expect(
      folder.write({ "town.xmi": text }).cli("migrate", "town.xmi", "--from", "v1.ecore", "--to", "v3.ecore").out,
    ).toBe(
      change(text, ["library/1", "library/3"], ["pages=", "pageCount="], ["Poems", "Poetry"], ["writers", "authors"]),
    );
  });

  test("two features that become one are numbered anew, and a class that is no longer implied is written", () => {
    const old = ecore(
      root(eReference("cats", "Cat", MANY), eReference("dog", "Dog", 'containment="true"'), eReference("best", "Dog")),
      eClass("Cat"),
      eClass("Dog"),
    );
    const pet = 'eSuperTypes="#//Pet"';
    const now = ecore(
      root(eReference("pets", "Pet", MANY), eReference("best", "Dog")),
      eClass("Pet", 'abstract="true"'),
      eClass("Cat", pet),
      eClass("Dog", pet),
    );
    const mapping = { version: 1, features: { "p.Root.cats": "p.Root.pets", "p.Root.dog": "p.Root.pets" } };
    expect(
      migrated(
        '<m:Root xmlns:m="http://example.org/m" best="//@dog"><cats/><dog></dog></m:Root>',
        old,
        now,
        undefined,
        mapping,
      ).text,
    ).toBe(
      '<m:Root xmlns:m="http://example.org/m" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" best="//@pets.1"><pets xsi:type="m:Cat"/><pets xsi:type="m:Dog"></pets></m:Root>',
    );
  });

  test("an old default is written out, and a value with a space stays one value", () => {
    const [old, now] = [
      root(eAttribute("n", "", "EInt"), eAttribute("tag")),
      root(eAttribute("n", 'defaultValueLiteral="7"', "EInt"), eAttribute("tag", 'upperBound="-1"')),
    ];
    expect(migrated(model().replace("/>", ' tag="a b"/>'), ecore(old), ecore(now)).text).toBe(
      model("<tag>a b</tag>").replace('/m">', '/m" n="0">'),
    );
  });

  test("lists each value that has no place, with what refers to it", () => {
    const old = ecore(
      root(
        eAttribute("n"),
        eAttribute("tags", 'upperBound="-1"'),
        eReference("items", "Item", MANY),
        eReference("best", "Item"),
      ),
      eClass("Item"),
      eClass("Odd", 'eSuperTypes="#//Item"'),
    );
    const now = ecore(
      root(
        eAttribute("n", "", "EIntegerObject"),
        eAttribute("tags"),
        eReference("items", "Item", MANY),
        eReference("best", "Item"),
      ),
      eClass("Item"),
    );
    const { text, losses } = migrated(
      model("<tags>a</tags>", "<tags>b</tags>", '<items xsi:type="m:Odd"/>', "<items/>").replace(
        '/m">',
        '/m" n="many" best="//@items.0">',
      ),
      old,
      now,
    );
    expect(text).toBe(model("<tags>a</tags>", "<items/>"));
    expect(losses).toEqual([
      expect.stringMatching(/^m.xmi:2:\d+: n "many" of Root.* has no place: n cannot hold many/),
      expect.stringContaining("//@items.0 refers to an element that has none"),
      expect.stringMatching(/^m.xmi:4:3: tags "b" .* tags holds at most 1/),
      expect.stringMatching(/^m.xmi:5:3: .* no class takes the place of Odd/),
    ]);
  });

  test("a folder is written whole or not at all, with the paths between its files", () => {
    const metamodel = (name, ...more) =>
      ecore(root(eReference(name, "Item", MANY), eReference("best", "Item"), ...more), eClass("Item"));
    const files = {
      "a.xmi": model("<items/>"),
      "sub/b.xmi": model('<best href="../a.xmi#//@items.0"/>').replace('/m">', '/m" note="x">'),
      "readme.txt": "hi",
    };
    const folder = scratch({
      ...under("in", files),
      "1.ecore": metamodel("items", eAttribute("note")),
      "2.ecore": metamodel("itemList"),
    });
    const run = (...flags) => folder.cli("migrate", "in", "--from", "1.ecore", "--to", "2.ecore", "-o", "in", ...flags);
    expect([run().status, folder.tree("in")]).toEqual([1, files]);
    expect(run("--allow-loss")).toMatchObject({ status: 0, err: expect.stringContaining('note "x"') });
    expect(folder.tree("in")).toEqual({
      "a.xmi": model("<itemList/>"),
      "sub/b.xmi": model('<best href="../a.xmi#//@itemList.0"/>'),
      "readme.txt": "hi",
    });
  });

  test("copies a model into another metamodel under a mapping", () => {
    const other = change(
      ecore(eClass("Folder", "", eAttribute("label"), eReference("files", "File", MANY)), eClass("File")),
      ["example.org/m", "example.org/fs"],
      ['name="p"', 'name="fs"'],
    );
    const mapping = {
      version: 1,
      classes: { "p.Root": "fs.Folder", "p.Item": "fs.File" },
      features: { "p.Root.title": "fs.Folder.label", "p.Root.items": "fs.Folder.files" },
    };
    const own = ecore(root(eAttribute("title"), eReference("items", "Item", MANY)), eClass("Item"));
    expect(
      migrated(
        element("m:Root", 'xmlns:m="http://example.org/m" title="t"', "<items/>"),
        own,
        other,
        undefined,
        mapping,
      ).text,
    ).toBe(element("m:Folder", 'xmlns:m="http://example.org/fs" label="t"', "<files/>"));
  });
});

describe("across versions", () => {
  function branches() {
    const folder = library();
    const base = folder.read("town.xmi");
    const upgraded = folder.cli("migrate", "town.xmi", "--from", "v1.ecore", "--to", "v2.ecore").out;
    return {
      base,
      upgraded,
      folder: folder.write({
        "new.xmi": upgraded,
        "edited.xmi": change(
          base,
          ['pages="96"', 'pages="100"'],
          ["</library", '  <writers name="Third"/>\n</library'],
        ),
      }),
    };
  }

  test("only real changes show, and a migration merges with the other side's edits", () => {
    const { folder, upgraded } = branches();
    expect(folder.cli("diff", "town.xmi", "new.xmi")).toMatchObject({
      status: 0,
      out: expect.stringContaining("brought to the newest metamodel"),
    });
    expect(folder.cli("diff", "town.xmi", "new.xmi", "--no-migrate").status).toBe(1);
    const expected = change(
      upgraded,
      ['pageCount="96"', 'pageCount="100"'],
      ["</library", '  <authors name="Third"/>\n</library'],
    );
    expect(folder.cli("merge", "town.xmi", "new.xmi", "edited.xmi").out).toBe(expected);
    expect(folder.cli("merge", "town.xmi", "edited.xmi", "new.xmi").out).toBe(expected);
  });

  test("an edit of what the other side's migration dropped is not lost in silence", () => {
    const { folder, base } = branches();
    folder.write({ "v2.ecore": folder.read("v2.ecore").replace(/.*"pageCount".*\n/, "") });
    folder.cli("migrate", "town.xmi", "--from", "v1.ecore", "--to", "v2.ecore", "--allow-loss", "-o", "new.xmi");
    expect(folder.cli("merge", "town.xmi", "new.xmi", "edited.xmi").status).toBe(1);
    folder.write({
      "edited.xmi": change(base, ['<writers name="First', '<books title="New" pages="5"/>\n  <writers name="First']),
    });
    expect(folder.cli("merge", "town.xmi", "new.xmi", "edited.xmi")).toMatchObject({
      out: "",
      err: expect.stringContaining("has no feature pages"),
    });
  });

  test("an instance of an older version gets a warning", () => {
    expect(library().cli("check", "town.xmi")).toMatchObject({
      status: 0,
      out: expect.stringContaining(
        "there is a newer version, http://example.org/library/3. Migrate it. [outdated-metamodel]",
      ),
    });
  });
});

describe("what identifies an element", () => {
  const meta = (keys, ...features) =>
    ecore(root(eReference("items", "Item", MANY + keys), eReference("fav", "Item")), eClass("Item", "", ...features));
  const instance = (fav) =>
    change(model('<items name="a" code="b"/>', '<items name="b" code="a"/>'), ['/m">', `/m" fav="${fav}">`]);
  const [name, code, id] = [eAttribute("name"), eAttribute("code"), (own) => eAttribute(own, 'iD="true"')];

  test("a reference follows the id to another attribute, or becomes a path", () => {
    const old = meta("", id("name"), code);
    expect(migrated(instance("a"), old, meta("", name, id("code"))).text).toBe(instance("b"));
    expect(migrated(instance("b"), old, meta("", name, code)).text).toBe(instance("//@items.1"));
    expect(evolutionOf(derive(old, meta("", name, code)))).toMatchObject([{ kind: "constraint", breaking: true }]);
  });

  test("a path whose key is gone becomes an index", () => {
    const { text } = migrated(
      instance("//@items[code='a']"),
      meta(' eKeys="#//Item/code"', name, code),
      meta("", name),
    );
    expect(text).toContain('fav="//@items.1"');
  });
});

test.for([
  ["ELong", "EInt", "99999999999"],
  ["EString", "EDate", "yesterday"],
  ["EDouble", "EFloat", "1.0E300"],
])("%s to %s has no place for %s", ([old, now, value]) => {
  const [from, to] = [old, now].map((type) => ecore(root(eAttribute("n", "", type))));
  expect(migrated(change(model(), ["/>", ` n="${value}"/>`]), from, to).losses).toEqual([
    expect.stringContaining(`n cannot hold ${value}`),
  ]);
});

test("a merge across versions warns of a guessed rename", () => {
  const newer = (text) => change(text, ["example.org/m", "example.org/m/2"]);
  const older = (text) => change(text, ["example.org/m", "example.org/m/1"]);
  const folder = scratch({
    "v1.ecore": older(ecore(root(eAttribute("fax")))),
    "v2.ecore": newer(ecore(root(eAttribute("email")))),
    base: older(model()),
    ours: newer(model()),
    theirs: change(older(model()), ["/>", ' fax="1"/>']),
  });
  expect(folder.cli("merge", "base", "ours", "theirs").err).toContain("p.Root.fax is taken to be p.Root.email");
  expect(folder.cli("diff", "theirs", "ours").out).toMatch(/^Warning: p.Root.fax is taken to be p.Root.email.*\.$/m);
});
