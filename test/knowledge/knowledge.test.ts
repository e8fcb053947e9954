import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { rulesSchema } from "../../server/src/knowledge/rules";
import { parseJson } from "../../server/src/syntax/json/read";
import { applied, compare, find, merge, sentences } from "../support/engine";
import { change, eAttribute, eClass, ecore, element, eReference, file, model, XMI } from "../support/samples";
import { scratch } from "../support/scratch";

const metadata = (key, value) =>
  element(
    "eAnnotations",
    'source="http:///org/eclipse/emf/ecore/util/ExtendedMetaData"',
    `<details key="${key}" value="${value}"/>`,
  );
const many = 'upperBound="-1" containment="true"';
const member = `${many} transient="true" derived="true"`;
const METAMODEL = ecore(
  eClass(
    "Base",
    "",
    eAttribute("size", 'defaultValueLiteral="5"', "EInt"),
    eAttribute("cache", 'transient="true"'),
    eAttribute("open", "", "EBoolean"),
  ),
  eClass(
    "Root",
    "",
    eReference("books", "Book", `${many} eKeys="#//Book/isbn"`),
    eReference("writers", "Writer", many, metadata("name", "writer")),
    eReference("cover", "Book", 'containment="true"'),
    eReference("first", "Writer", member, metadata("group", "#all")),
    eReference("second", "Writer", member, metadata("group", "#all")),
  ),
  eClass(
    "Book",
    'eSuperTypes="#//Base"',
    eAttribute("isbn"),
    eAttribute("tags", 'upperBound="-1"'),
    eReference("author", "Writer", 'eOpposite="#//Writer/wrote"'),
  ),
  eClass(
    "Writer",
    "",
    eAttribute("code", 'iD="true"'),
    eReference("wrote", "Book", 'upperBound="-1" eOpposite="#//Book/author"'),
  ),
);
const withMetamodel = { metamodels: [METAMODEL] };

describe("a metamodel", () => {
  test("gives inherited defaults and transient features", () => {
    const [old, now] = [
      model('<books isbn="1" cache="a"/>'),
      model('<books isbn="1" size="5" open="false" cache="b"/>'),
    ];
    expect(sentences(compare(old, now, withMetamodel))).toEqual([]);
    expect(sentences(compare(old, now))).toHaveLength(3);
  });

  test("gives keys, ids and XML names", () => {
    const old = model('<books isbn="1" size="1"/>', '<books isbn="2" size="2"/>', '<writer code="x"/>');
    const now = model('<books isbn="1" size="2"/>', '<books isbn="2" size="1"/>', '<writer code="y"/>');
    expect(sentences(compare(old, now, withMetamodel))).toEqual([
      'Book 1: size changed from "1" to "2"',
      'Book 2: size changed from "2" to "1"',
      "Writer x deleted from the root",
      "Writer y added to the root",
    ]);
  });

  test("makes the two ends of an opposite pair equivalent", () => {
    const old = model('<books isbn="1"/>', '<writer code="w"/>');
    const now = model('<books isbn="1" author="w"/>', '<writer code="w" wrote="//@books.0"/>');
    const comparison = compare(old, now, withMetamodel);
    expect(find(comparison, "author set").equivalent).toEqual([find(comparison, "added to wrote")]);
    expect(applied(comparison, "author set")).toBe(now);
  });

  test("orders the members of a feature map together, and other features each on their own", () => {
    const [a, b, book] = ['<first code="a"/>', '<second code="b"/>', '<books isbn="1"/>'];
    expect(sentences(compare(model(a, book), model(book, a), withMetamodel))).toEqual([]);
    const comparison = compare(model(a, b), model(b, a), withMetamodel);
    expect(comparison.differences.map(({ kind }) => kind)).toEqual(["move"]);
    expect(applied(comparison)).toBe(model(b, a));
  });

  test("merges a many-valued attribute by value, and a single child as one place", () => {
    const tagged = (tags) => model(`<books isbn="1" tags="${tags}"/>`);
    expect(merge(tagged("a b"), tagged("a b c"), tagged("b d"), withMetamodel).text).toBe(tagged("b c d"));
    expect(merge(model(), model('<cover isbn="1"/>'), model('<cover isbn="2"/>'), withMetamodel).causes).toHaveLength(
      1,
    );
  });

  test("keeps the type of an element that moves to a feature which does not imply it", () => {
    const [old, now] = [model('<cover xmi:id="b"/>'), model('<writer xsi:type="m:Book" xmi:id="b"/>')];
    expect(applied(compare(old, now, withMetamodel), "moved")).toBe(now);
  });

  test.for([
    ["a flag", "far/away/m.ecore", "", ["--metamodel", "far/away/m.ecore"]],
    ["a folder", "far/away/m.ecore", "", ["--metamodel", "far"]],
    ["its nsURI", "model/other-name.ecore", "", []],
    ["xsi:schemaLocation", "far/away/m.ecore", ' xsi:schemaLocation="http://example.org/m far/away/m.ecore"', []],
  ])("is found by %s", ([, path, location, flags]) => {
    const instance = (attributes) =>
      change(model(`<books isbn="1"${attributes}/>`), ["<m:Root ", `<m:Root${location}  `]);
    const folder = scratch({ "a.xmi": instance(""), "b.xmi": instance(' size="5"') });
    expect(folder.cli("diff", "a.xmi", "b.xmi").status).toBe(1);
    expect(folder.write({ [path]: METAMODEL }).cli("diff", "a.xmi", "b.xmi", ...flags).status).toBe(0);
  });
});

describe("rules", () => {
  test.for(readdirSync("server/src/knowledge/profiles"))(
    "the profile %s follows the schema of the user's rules",
    (name) => {
      expect(
        parseJson(name, readFileSync(`server/src/knowledge/profiles/${name}`, "utf8"), rulesSchema()).formats,
      ).not.toHaveLength(0);
    },
  );

  test("a mistake is named with its place", () => {
    const text = '{\n  "version": 1,\n  "formats": [{ "name": "x", "classes": { "A": { "layout": "yes" } } }]\n}';
    expect(() => parseJson("r.json", text, rulesSchema())).toThrow(
      "r.json:3:60: formats.0.classes.A.layout: Invalid input: expected boolean",
    );
    expect(() => parseJson("r.json", "{ version", rulesSchema())).toThrow("r.json:1:3: not valid JSON");
  });
});

describe("inference", () => {
  test("reads XMI 1.x", () => {
    const xmi = (...classes) =>
      file(
        element(
          "XMI",
          'xmi.version="1.2" xmlns:UML="org.omg.xmi.namespace.UML"',
          element(
            "XMI.content",
            "",
            element("UML:Model", 'xmi.id="m"', element("UML:Namespace.ownedElement", "", ...classes)),
          ),
        ),
      );
    const user = (type) =>
      element("UML:Class", 'xmi.id="a" name="A"', element("UML:Feature.type", "", `<UML:Class xmi.idref="${type}"/>`));
    const comparison = compare(xmi(user("a")), xmi(user("b"), '<UML:Class xmi.id="b" name="B"/>'));
    expect(comparison.differences).toHaveLength(2);
    expect(applied(comparison, "changed")).toContain('xmi.id="b"');
  });

  test("takes neither a name for a reference nor an anchor for an id", () => {
    const comparison = compare(
      model('<nodes id="n1" name="n1"/>', '<anchor id="(0.5,0.5)"/>'),
      model('<nodes id="n1" name="n1"/>', '<anchor id="(0,1)"/>'),
    );
    expect(comparison.differences.map(({ kind }) => kind)).toEqual(["change"]);
    expect(comparison.sides.base.nodes.flatMap(({ slots }) => slots).filter(({ values }) => values)).toEqual([]);
  });

  test("finds opposites that mirror each other", () => {
    const chain = (count) =>
      model(
        ...[0, 1, 2, 3].map(
          (at) =>
            `<steps xmi:id="s${at}"${at < count ? ` next="s${at + 1}"` : ""}${at && at <= count ? ` back="s${at - 1}"` : ""}/>`,
        ),
      );
    expect(applied(compare(chain(2), chain(3)), "next set")).toBe(chain(3));
  });

  test("follows paths through several roots, keys, annotations and repeated names", () => {
    const roots = (...lines) => file(element("xmi:XMI", `${XMI} xmlns:m="http://example.org/m"`, ...lines));
    const users = (root, name, rank) =>
      `<m:User a="/${root}/@views[name='${name}']" b="#/${root}/%a%2Fb%/op.${rank}"/>`;
    const holder = (name, ...operations) =>
      element("m:Holder", "", `<views name="${name}"/>`, element("eAnnotations", 'source="a/b"', ...operations));
    const [one, two, three] = ["1", "2", "3"].map((number) => `<contents name="op" number="${number}"/>`);
    const old = roots(holder("A view", one, two), users(0, "A%20view", 1));
    const now = roots("<m:Extra/>", holder("A view 2", three, one, two), users(1, "A%20view%202", 2));
    const comparison = compare(old, now);
    expect(comparison.differences).toHaveLength(3);
    expect(applied(comparison, "renamed", "Extra")).toContain(users(1, "A%20view%202", 1));
  });

  test("follows 1C's dotted names", () => {
    const catalog = (form, ...more) =>
      file(
        element(
          "mdclass:Catalog",
          'xmlns:mdclass="http://g5.1c.ru/v8/dt/metadata/mdclass" uuid="u1"',
          "<name>Товары</name>",
          ...more,
          element("forms", 'uuid="u2"', `<name>${form}</name>`),
        ),
      );
    const use = (form) => `<defaultObjectForm>Catalog.Товары.Form.${form}</defaultObjectForm>`;
    expect(merge(catalog("Форма"), catalog("Карточка"), catalog("Форма", use("Форма"))).text).toBe(
      catalog("Карточка", use("Карточка")),
    );
  });
});
