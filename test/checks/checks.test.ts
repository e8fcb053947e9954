import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Analyzer } from "../../server/src/analysis/analyzer";
import { LineIndex } from "../../server/src/syntax/lines";
import {
  change,
  eAttribute,
  eClass,
  ecore,
  element,
  eReference,
  file,
  model,
  OLD_SHOP,
  uml,
  umlElement,
} from "../support/samples";
import { scratch } from "../support/scratch";
import { spelled, SPELLINGS } from "../support/spellings";

function analyse(files) {
  const folder = scratch(files);
  const analyzer = new Analyzer();
  const projects = analyzer.findProjects([folder.root]);
  analyzer.configure({ projects });
  for (const { root } of projects) analyzer.start(root, [], false);
  const reports = projects.flatMap(({ root }) => analyzer.check(root, analyzer.survey(root).files));
  const offsets = (text, { start, end }) => [start, end].map((point) => new LineIndex(text).offsetOf(point));
  const problems = reports.flatMap(({ path, problems: own }) =>
    own.map((problem) => ({ ...problem, path, text: folder.read(path) })),
  );
  return {
    /** Each problem as its check and the text that it marks. */
    found: problems.map(({ check, range, text }) => `${check} ${text.slice(...offsets(text, range))}`),
    /** The file of the first problem after each of its quick fixes, by title. */
    fixed() {
      const [{ path, range, text }] = problems;
      const apply = (fix) =>
        text.slice(0, offsets(text, fix.range)[0]) + fix.text + text.slice(offsets(text, fix.range)[1]);
      return Object.fromEntries(analyzer.fixes(path, range).map((fix) => [fix.title, apply(fix)]));
    },
  };
}

const A = (...members) => eClass("A", "", ...members);

test.for([
  ["ecore-constraint a b", eClass("a b")],
  ["ecore-constraint true", eClass("A", 'interface="true"')],
  ["ecore-constraint 3", A(eAttribute("x", 'lowerBound="3"'))],
  ["ecore-constraint A", A(eAttribute("x", 'iD="true"'), eAttribute("y", 'iD="true"'))],
  ["ecore-constraint x", A('<eStructuralFeatures xsi:type="ecore:EAttribute" name="x"/>')],
  ["wrong-target-type #//A", A(eReference("x", "A").replace("EReference", "EAttribute"))],
  ["wrong-target-type #//E", eClass("A", 'eSuperTypes="#//E"'), '<eClassifiers xsi:type="ecore:EEnum" name="E"/>'],
  ["opposite-mismatch #//A/y", A(eReference("x", "A", 'eOpposite="#//A/y"'), eReference("y", "A"))],
  ["bad-value many", A(eAttribute("x", 'defaultValueLiteral="many"', "EInt"))],
  ["dangling-reference http://www.eclipse.org/emf/2002/Ecore#//EStrng", A(eAttribute("x", "", "EStrng"))],
  [
    "duplicate-name x",
    A(eAttribute("x")),
    eClass("B", 'eSuperTypes="#//A"', eAttribute("x")),
    eClass("C", 'eSuperTypes="#//B"'),
  ],
  ["duplicate-name op", A('<eOperations name="op"/>', '<eOperations name="op"/>')],
  ["similar-name a", eClass("A"), eClass("a")],
  ["unknown-class ecore:EKlass", '<eClassifiers xsi:type="ecore:EKlass" name="A"/>'],
  ["unknown-feature red", eClass("A", 'colour="red"')],
  ["abstract-class A", '<eClassifiers name="A"/>'],
])("Ecore: %s", ([expected, ...classifiers]) => {
  expect(analyse({ "m.ecore": ecore(...classifiers) }).found).toEqual([expected]);
});

describe("an instance, against the metamodel in its project", () => {
  const metamodel = ecore(
    eClass("Root", "", eReference("things", "Thing", 'upperBound="-1" containment="true"')),
    eClass("Thing", 'abstract="true"', eAttribute("name", 'lowerBound="1"')),
    eClass(
      "Box",
      'eSuperTypes="#//Thing"',
      eAttribute("size", "", "EInt"),
      eReference("lid", "Lid", 'eOpposite="#//Lid/box"'),
      eAttribute("tags", 'upperBound="2"'),
    ),
    eClass(
      "Lid",
      'eSuperTypes="#//Thing"',
      eReference("box", "Box", 'eOpposite="#//Box/lid"'),
      '<eStructuralFeatures xsi:type="ecore:EAttribute" name="colour" eType="#//Colour"/>',
    ),
    element("eClassifiers", 'xsi:type="ecore:EEnum" name="Colour"', '<eLiterals name="red"/>'),
  );
  const thing = (type, attributes) => `<things xsi:type="m:${type}" ${attributes}/>`;
  test.for([
    [
      [],
      thing("Box", 'name="b" size="2" lid="//@things.1" tags="x y"'),
      thing("Lid", 'name="l" box="//@things.0" colour="red"'),
    ],
    [["unknown-class m:Bag"], thing("Bag", 'name="b"')],
    [["unknown-feature 1"], thing("Box", 'name="b" weight="1"')],
    [["abstract-class b"], '<things name="b"/>'],
    [["bad-value big", "bad-value blue"], thing("Box", 'name="b" size="big"'), thing("Lid", 'name="l" colour="blue"')],
    [["multiplicity things", "multiplicity x y z"], thing("Box", ""), thing("Box", 'name="b" tags="x y z"')],
    [["wrong-target-type //@things.0"], thing("Box", 'name="b" lid="//@things.0"')],
    [
      ["opposite-mismatch //@things.2"],
      thing("Box", 'name="a" lid="//@things.2"'),
      thing("Box", 'name="b" lid="//@things.2"'),
      thing("Lid", 'name="l" box="//@things.1"'),
    ],
  ])("%j", ([expected, ...things]) => {
    expect(analyse({ "meta/m.ecore": metamodel, "data/one.boxes": model(...things) }).found).toEqual(expected);
  });
});

test("a class may not generalize itself, and a qualified name is a reference into its own namespace only", () => {
  expect(
    analyse({ "m.uml": uml(umlElement("Class", "A", '<generalization xmi:id="_g" general="_A"/>')) }).found,
  ).toEqual(["inheritance-cycle A"]);
  const namespaces =
    'xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" xmlns:t="urn:t" xmlns:o="urn:o" targetNamespace="urn:t"';
  const uses = ["t:P", "o:Elsewhere", "t:Gone"].map((name) => `<participant processRef="${name}"/>`);
  expect(analyse({ "m.bpmn": file(element("definitions", namespaces, '<process id="P"/>', ...uses)) }).found).toEqual([
    "dangling-reference t:Gone",
  ]);
});

describe("across files", () => {
  const extending = (name, target) => ecore(eClass(name, `eSuperTypes="${target}"`));
  const mdo = (type, name, ...more) =>
    file(
      element(
        `mdclass:${type}`,
        'xmlns:mdclass="http://g5.1c.ru/v8/dt/metadata/mdclass"',
        `<name>${name}</name>`,
        ...more,
      ),
    );

  test("a missing element or file is an error, and a library that is not at hand is none", () => {
    const links = [
      "my%20b.ecore#//B",
      "my%20b.ecore#//Gone",
      "gone.ecore#//B",
      "platform:/plugin/x/y.ecore#//C",
      "../../x/y.ecore#//C",
      "http://example.org/other#//C",
    ];
    expect(analyse({ "a.ecore": extending("A", links.join(" ")), "my b.ecore": ecore(eClass("B")) }).found).toEqual([
      "dangling-reference my%20b.ecore#//Gone",
      "dangling-reference gone.ecore#//B",
    ]);
  });

  test("an inheritance cycle through two projects is found in both", () => {
    const project = (name) => `<projectDescription><name>${name}</name></projectDescription>`;
    const files = {
      "p/.project": project("one"),
      "p/a.ecore": extending("A", "platform:/resource/two/b.ecore#//B"),
      "q/.project": project("two"),
      "q/b.ecore": extending("B", "../p/a.ecore#//A"),
    };
    expect(analyse(files).found.map((one) => one.split(" ")[0])).toEqual(["inheritance-cycle", "inheritance-cycle"]);
  });

  test("1C's dotted names lead to files and into them", () => {
    const names = [
      "Catalog.Товары",
      "Catalog.Товары.Form.Список",
      "Catalog.Товары.StandardAttribute.Code",
      "Catalog.Товары.Form.Списки",
      "CatalogRef.Товары",
      "CatalogRef.Нет",
    ];
    const result = analyse({
      "src/Configuration/Configuration.mdo": mdo(
        "Configuration",
        "К",
        ...names.map((name) => `<content>${name}</content>`),
        "<comment>Catalog.Prose</comment>",
        "<catalogs>Catalog.Товары</catalogs>",
      ),
      "src/Catalogs/Товары/Forms/Список/Form.form": '<form:Form xmlns:form="http://g5.1c.ru/v8/dt/form"/>',
      "src/Catalogs/Товары/Товары.mdo": mdo("Catalog", "Товары", element("forms", "", "<name>Список</name>")),
    });
    expect(result.found).toEqual([
      "dangling-reference Catalog.Товары.Form.Списки",
      "dangling-reference CatalogRef.Нет",
    ]);
    expect(result.fixed()["Point it at Список"]).not.toContain("Списки");
  });

  test("coArchi's links go by file name", () => {
    const archi = (tag, id, ...more) =>
      element(`archimate:${tag}`, `xmlns:archimate="http://www.archimatetool.com/archimate" id="${id}"`, ...more);
    const files = {
      "relations/R_r.xml": archi("Flow", "r", '<source href="A_a.xml#a"/>', '<target href="A_b.xml#b"/>'),
      "business/A_a.xml": archi("Actor", "a"),
      "pom.xml": "<broken",
    };
    expect(analyse(files).found).toEqual(["dangling-reference A_b.xml#b"]);
  });
});

describe("quick fixes", () => {
  test("point a reference at the closest name, or remove it", () => {
    const version = (supertypes) => ecore(eClass("Named"), eClass("Dated"), eClass("A", supertypes));
    expect(analyse({ "m.ecore": version('eSuperTypes="#//Dated #//Namde"') }).fixed()).toEqual({
      "Point it at Named": version('eSuperTypes="#//Dated #//Named"'),
      "Remove the reference": version('eSuperTypes="#//Dated"'),
    });
    expect(analyse({ "m.ecore": version('eSuperTypes="#//Xyzzy"') }).fixed()).toEqual({
      "Remove the reference": version(""),
    });
  });

  test("offer no target that closes a cycle", () => {
    const fixed = analyse({
      "m.ecore": ecore(
        eClass("Order1", 'eSuperTypes="#//Order2"'),
        eClass("Order3", 'eSuperTypes="#//Order1"'),
        eClass("Orders"),
      ),
    }).fixed();
    expect(Object.keys(fixed)).toEqual(["Point it at Orders", "Remove the reference"]);
  });

  test("give a fresh id, or a counter's next number", () => {
    const twice = uml(umlElement("Class", "A"), umlElement("Class", "A"));
    expect(analyse({ "m.uml": twice }).fixed()).toEqual({
      "Give it the id _A_2": twice.replace(/(_A[^]*)_A/, "$1_A_2"),
    });
    const form = (...ids) =>
      file(
        element(
          "f:Form",
          'xmlns:f="http://g5.1c.ru/v8/dt/form"',
          ...ids.map((id, at) => element("items", "", `<name>n${at}</name>`, `<id>${id}</id>`)),
        ),
      );
    expect(analyse({ "Form.form": form(7, 3, 3) }).fixed()).toEqual({ "Give it the id 8": form(7, 3, 8) });
  });
});

test.for(Object.keys(SPELLINGS))("an id in two linked files is found, written %s", (way) => {
  const [shared, target] = ["twice", "target"].map((name) => name.padEnd(24, "x"));
  const link = element("generalization", 'xmi:id="_g"', `<general href="b.uml#_${target}"/>`);
  const own = uml(umlElement("Class", shared), umlElement("Class", "User", link));
  const checked = (other) => analyse(spelled({ "a.uml": own, "b.uml": uml(other, umlElement("Class", target)) }, way));
  expect(checked(umlElement("Class", shared)).found).toEqual([expect.stringMatching(/^duplicate-id _twice/)]);
  expect(checked(`<!-- ${umlElement("Class", shared)} -->`).found).toEqual([]);
});

test("a key that is there twice is told by what has it", () => {
  const format = {
    name: "Plant",
    namespaces: ["urn:plant"],
    classes: {
      mill: { features: { valve: { key: ["name"], unique: true }, pipe: { key: ["from", "to"], unique: true } } },
    },
  };
  const twice = (tag) => tag + tag;
  const folder = scratch({
    ".modelmerge.json": JSON.stringify({ version: 1, formats: [format] }),
    "m.xml": `<mill xmlns="urn:plant" name="Mill">${twice('<valve name="inlet"/>')}${twice('<pipe from="a" to="b"/>')}</mill>`,
  });
  expect(
    JSON.parse(folder.cli("check", "m.xml", "--format", "json").out).problems.map(({ message }) => message),
  ).toEqual([
    "Mill already has a valve named inlet. Rename or remove one of them.",
    'Mill already has a pipe with from "a" and to "b". Rename or remove one of them.',
  ]);
});

test("a link that is there twice is told alike after its target is renamed, so that --since knows it", () => {
  const twice = ["g1", "g2"].map((id) => element("generalization", `xmi:id="${id}" general="_A"`));
  const old = uml(umlElement("Class", "A"), umlElement("Class", "B", ...twice));
  for (const text of [old, change(old, ['name="A"', 'name="Z"'])])
    expect(scratch({ "m.uml": text }).cli("check", "m.uml").out).toContain(
      "B already has a generalization with the same general. ",
    );
});

describe("modelmerge check", () => {
  const broken = change(OLD_SHOP, ["#//Product", "#//Prod[uct]"]);

  test("prints text, JSON and SARIF", () => {
    const folder = scratch({
      "models/my shop.ecore": broken,
      "models/good.ecore": OLD_SHOP,
      "models/notes.txt": "{}",
    });
    const message =
      "eType refers to #//Prod[uct], which does not exist. Point it at an existing element, or remove it.";
    expect(folder.cli("check", "models")).toMatchObject({
      status: 1,
      out: `models/my shop.ecore:27:76: error: ${message} [dangling-reference]\n1 error and 0 other problems in 2 files.\n`,
    });
    expect(JSON.parse(folder.cli("check", "models", "--format", "json").out)).toMatchObject({
      version: 1,
      problems: [
        { file: "models/my shop.ecore", line: 27, column: 76, severity: "error", check: "dangling-reference", message },
      ],
    });
    const [result] = JSON.parse(folder.cli("check", ".", "--format", "sarif").out).runs[0].results;
    expect(result.locations[0].physicalLocation).toMatchObject({
      artifactLocation: { uri: "models/my%20shop.ecore" },
      region: { startLine: 27, endColumn: 88 },
    });
    expect(result.message.text).toContain("Prod\\[uct\\]");
    expect(folder.cli("check", "models/good.ecore").status).toBe(0);
    expect(folder.cli("check", "nowhere").status).toBe(2);
  });

  test("heeds severities and exclusions, and reports mistakes in the rules", () => {
    const folder = scratch({ "gen/a.ecore": broken });
    const under = (rules, ...flags) =>
      folder.write({ ".modelmerge.json": JSON.stringify({ version: 1, ...rules }) }).cli("check", ".", ...flags);
    expect(under({ checks: { "dangling-reference": "warning" } })).toMatchObject({
      status: 0,
      out: expect.stringContaining("warning:"),
    });
    expect(under({ checks: { "dangling-reference": "off" } }).out).toMatch(/^No problems/);
    expect([under({ exclude: ["gen"] }).status, under({}, "--exclude", "**/a.*").status, under({}).status]).toEqual([
      0, 0, 1,
    ]);
    expect(under({ checks: { dangling: "off" } }).out).toContain("No check is named dangling");
    expect(under({ checks: 1 }).out).toContain(".modelmerge.json:1:23: error");
  });

  test("the reference cache reads every folder, adds to the first, and goes by content", () => {
    const folder = scratch({ "m/a.uml": uml('<packageImport importedPackage="b.uml#_m"/>'), "m/b.uml": uml() });
    const misses = (...folders) =>
      Number(/\d+/.exec(folder.cli("check", "m", ...folders.flatMap((one) => ["--cache", one])).err));
    expect([misses("one"), misses("one"), misses("two", "one")]).toEqual([1, 0, 0]);
    folder.write({ "m/b.uml": uml(umlElement("Class", "B")) });
    expect([
      misses("two", "one"),
      readdirSync(folder.path("one")).length,
      readdirSync(folder.path("two")).length,
    ]).toEqual([1, 1, 1]);
    folder.write({ [`two/${readdirSync(folder.path("two"))[0]}`]: "{ damaged" });
    expect(misses("two")).toBe(1);
  });
});
