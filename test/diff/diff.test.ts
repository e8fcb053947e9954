import { describe, expect, test } from "vitest";
import { findDifferences, matchInputs } from "../../server/src/diff/compare";
import { accept, consequences, reject, stateOf, undecided } from "../../server/src/merge/decisions";
import { write } from "../../server/src/merge/write";
import { parseXml } from "../../server/src/syntax/xml/parse";
import { applied, compare, find, sentences } from "../support/engine";
import {
  change,
  eAttribute,
  eClass,
  ecore,
  element,
  eReference,
  file,
  model,
  NEW_SHOP,
  OLD_SHOP,
  uml,
  umlElement,
  XMI,
} from "../support/samples";

const reasons = ({ matching }) =>
  matching.mayDiffer.filter(({ base }) => base?.parent?.kind === "element").map(({ theirsReason }) => theirsReason?.by);

describe("matching", () => {
  test("goes by xmi:id, id, key, equal subtree and similarity, and records which", () => {
    const version = (v, name) =>
      model(
        `<as xmi:id="a" v="${v}"/>`,
        `<bs id="b" v="${v}"/>`,
        `<cs name="c" v="${v}"/>`,
        '<ds v="same"/>',
        `<es name="${name}" x="1" y="2"/>`,
      );
    expect(reasons(compare(version(1, "total"), version(2, "totals")))).toEqual([
      "xmi-id",
      "id",
      "key",
      "subtree",
      "similarity",
    ]);
  });

  test("finds an element that was renamed, moved and edited at once", () => {
    const members = ["street", "city", "zip", "country"].map((name) => eAttribute(name));
    const inner = (...classes) => element("eSubpackages", 'name="q"', ...classes);
    expect(
      sentences(
        compare(
          ecore(eClass("Address", "", ...members), inner()),
          ecore(inner(eClass("PostalAddress", 'abstract="true"', ...members))),
        ),
      ),
    ).toEqual([
      "Class Address renamed to PostalAddress",
      'Class Address: abstract changed from "false" to "true"',
      "Class PostalAddress moved from p to q",
    ]);
  });

  test("follows members where names have passed from one sibling to the next", () => {
    const groups = (first) =>
      model(
        ...["x", "y"].map((member, at) => element("groups", `name="G${first + at}"`, `<items name="${member}"/>`)),
        '<groups name="Z"/>',
      );
    const swapped = change(groups(1), ['"G1"', '"T"'], ['"G2"', '"G1"'], ['"T"', '"G2"']);
    expect(sentences(compare(groups(1), swapped))).toEqual(["Group G1 renamed to G2", "Group G2 renamed to G1"]);
  });

  test("never matches elements whose ids differ, unless ids are ignored", () => {
    for (const [attribute, option] of [
      ["xmi:id", "ignoreXmiIds"],
      ["id", "ignoreIdAttributes"],
    ]) {
      const [old, now] = ["one", "two"].map((id) => model(`<items ${attribute}="${id}" name="A" size="1"/>`));
      expect(compare(old, now).differences.map(({ kind }) => kind)).toEqual(["delete", "add"]);
      expect(reasons(compare(old, now, { [option]: true }))).toEqual(["key"]);
    }
  });

  test("with xmi:ids ignored, new references take the old ids, and new elements free ones", () => {
    const now = model('<items xmi:id="i2" name="A"/>', '<items xmi:id="i1" name="B" to="i2" self="i1"/>');
    expect(applied(compare(model('<items xmi:id="i1" name="A"/>'), now, { ignoreXmiIds: true }))).toBe(
      model('<items xmi:id="i1" name="A"/>', '<items xmi:id="i1_1" name="B" to="i1" self="i1_1"/>'),
    );
  });

  test("heeds the threshold, and gives the same result with the smallest caches", () => {
    expect(sentences(compare(OLD_SHOP, NEW_SHOP, { threshold: 1 }))).toContain("Class Customer deleted from shop");
    const cacheSizes = { type: 1, name: 1, content: 1, references: 1 };
    // The caches only serve many scores, and large elements.
    const members = (owner) => Array.from({ length: 40 }, (_, at) => eAttribute(`of${owner}no${at}`));
    const [old, now] = ["Thing", "Item"].map((name) =>
      ecore(...Array.from({ length: 20 }, (_, at) => eClass(`${name}${at}`, "", ...members(at)))),
    );
    const renames = Array.from({ length: 20 }, (_, at) => `Class Thing${at} renamed to Item${at}`);
    for (const options of [{}, { cacheSizes }]) expect(sentences(compare(old, now, options))).toEqual(renames);
  });

  test("pairs duplicate ids within their parents", () => {
    const version = (size) =>
      model(
        element("as", 'xmi:id="a"', '<bs xmi:id="twice"/>'),
        element("as", 'xmi:id="b"', `<bs xmi:id="twice" size="${size}"/>`),
      );
    expect(sentences(compare(version(1), version(2)))).toEqual(['B twice: size changed from "1" to "2"']);
  });

  test("finds every rename among many siblings", () => {
    const version = (prefix) =>
      model(...Array.from({ length: 500 }, (_, at) => `<items name="${prefix}${at}" code="c${at * 7}"/>`));
    const found = sentences(compare(version("old"), version("new")));
    expect(found).toEqual(Array.from({ length: 500 }, (_, at) => `Item old${at} renamed to new${at}`));
  });
});

describe("differences", () => {
  test("are plain sentences", () => {
    expect(sentences(compare(OLD_SHOP, NEW_SHOP))).toEqual([
      "Class Customer renamed to Client",
      'Attribute email of Customer: lower bound changed from "0" to "1"',
      "Attribute fax deleted from Customer",
      "Attribute currency moved from Order to Product",
      "Reference voucher added to Order",
      "Class Voucher added to shop",
    ]);
  });

  test("an attribute is not split into words for sharing its name with a kind of child", () => {
    const version = (text) =>
      file(
        element(
          "definitions",
          'xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"',
          `<property id="p" value="${text}"/>`,
        ),
      );
    for (const text of ["one  two", "one three"])
      expect(compare(version("one two"), version(text)).differences.map(({ kind }) => kind)).toEqual(["change"]);
  });

  test("a reorder is the fewest moves", () => {
    const list = (names) => model(...[...names].map((name) => `<items name="${name}"/>`));
    expect(sentences(compare(list("abcdef"), list("bcdefa")))).toEqual(["Item a moved after f in the root"]);
  });

  test("values, text, comments and mixed content each count", () => {
    const version = (tags, note, comment, tail) =>
      model(
        ...[...tags].map((tag) => `<tags>${tag}</tags>`),
        `<note>${note}</note>`,
        `<!--${comment}-->`,
        `<p>x <b>y</b>${tail}</p>`,
      );
    const now = version("bc", "<![CDATA[1<2]]>", "new", " w");
    const comparison = compare(version("ab", "one", "old", " z"), now);
    expect(comparison.differences.map(({ kind }) => kind)).toEqual(["delete", "add", "change", "change", "change"]);
    expect(applied(comparison)).toBe(now);
  });

  test("a reference that turns from an attribute into a link is one change", () => {
    const typed = (attribute, ...child) =>
      uml(umlElement("Class", "A", element("ownedAttribute", `xmi:id="_x"${attribute}`, ...child)));
    const now = typed("", '<type xmi:type="uml:Class" href="other.uml#_B"/>');
    const comparison = compare(typed(' type="_A"'), now);
    expect(sentences(comparison)).toEqual(['Property → A: type changed from "A" to "other.uml#_B"']);
    expect(applied(comparison)).toBe(now);
  });

  test("a new version of a namespace is one change, even under another prefix", () => {
    const old = uml(umlElement("Class", "A"), umlElement("Class", "B"));
    expect(applied(compare(old, change(old, ["5.0.0", "6.0.0"])), "Namespace")).toBe(change(old, ["5.0.0", "6.0.0"]));
    const now = file(element("Root", `${XMI} xmlns="http://example.org/next"`, '<items xsi:type="Box" name="a"/>'));
    const comparison = compare(model('<items xsi:type="m:Box" name="a"/>'), now);
    expect(applied(comparison, "moved to http://example.org/next")).toBe(now);
    expect(comparison.differences).toHaveLength(1);
  });

  test("sets of files go through the same engine, paired by path", () => {
    const set = (files) =>
      Object.entries(files).map(([path, text]) => ({ path, document: parseXml(path, Buffer.from(text)) }));
    const moved = '<items xmi:id="x"/>';
    const now = { a: model('<items xmi:id="a"/>'), b: model('<items xmi:id="b"/>', moved) };
    const comparison = findDifferences(
      matchInputs({
        ours: set({ a: model('<items xmi:id="a"/>', moved), b: model('<items xmi:id="b"/>') }),
        theirs: set(now),
      }),
    );
    expect(comparison.differences.map(({ kind }) => kind)).toEqual(["move"]);
    expect(write(comparison, accept(undecided(comparison), comparison.differences)).map(({ text }) => text)).toEqual(
      Object.values(now),
    );
  });
});

describe("requirements", () => {
  const required = (comparison, words) => sentences(comparison, find(comparison, words).requires.flat());

  test("accepting takes along what is required, and rejecting what requires it", () => {
    const comparison = compare(OLD_SHOP, NEW_SHOP);
    const [reference, target] = ["voucher added", "Voucher added"].map((words) => find(comparison, words));
    const accepted = accept(undecided(comparison), [reference]);
    expect(stateOf(accepted, target)).toBe("accepted");
    expect(stateOf(reject(accepted, [target]), reference)).toBe("rejected");
    expect(consequences(comparison, undecided(comparison), [reference], "copy")).toEqual({
      first: [target],
      together: [],
      rejected: [],
    });
    expect(consequences(comparison, accepted, [target], "revert")).toEqual({
      first: [reference],
      together: [],
      rejected: [reference],
    });
    expect(consequences(comparison, accepted, [reference], "copy").first).toEqual([]);
  });

  test("a deletion needs its references gone, and its survivors moved out", () => {
    const old = uml(
      umlElement("Package", "P", umlElement("Class", "A")),
      umlElement("Class", "B", '<ownedComment xmi:id="_c" annotatedElement="_P _B"/>'),
    );
    const now = uml(
      umlElement("Class", "A"),
      umlElement("Class", "B", '<ownedComment xmi:id="_c" annotatedElement="_B"/>'),
    );
    expect(applied(compare(old, now), "Package P deleted")).toBe(now);
  });

  test("a name must be free before it is taken", () => {
    const named = (first, ...more) =>
      uml(umlElement("Class", "A", `<ownedAttribute xmi:id="_1" name="${first}"/>`, ...more));
    expect(required(compare(named("x"), named("y", '<ownedAttribute xmi:id="_2" name="x"/>')), "added")).toEqual([
      "Property x renamed to y",
    ]);
  });

  test("inheritance and containment are not turned round by halves", () => {
    const inverted = ecore(eClass("A"), eClass("B", 'eSuperTypes="#//A"'));
    expect(applied(compare(ecore(eClass("A", 'eSuperTypes="#//B"'), eClass("B")), inverted), "added")).toBe(inverted);
    const nested = (outer, inner) => uml(umlElement("Package", outer, umlElement("Package", inner)));
    expect(applied(compare(nested("A", "B"), nested("B", "A")), "Package A moved")).toBe(nested("B", "A"));
  });

  test("a class does not inherit a name that it still has", () => {
    const version = (inSuper, inSub) => ecore(eClass("A", "", ...inSuper), eClass("B", 'eSuperTypes="#//A"', ...inSub));
    const now = version([eReference("x", "A", 'upperBound="-1"')], []);
    expect(applied(compare(version([], [eAttribute("x")]), now), "added")).toBe(now);
  });

  test("a feature of the new type needs the new type", () => {
    const comparison = compare(
      ecore(eClass("A", "", eAttribute("x"))),
      ecore(eClass("A", "", eReference("x", "A", 'containment="true"'))),
    );
    expect(required(comparison, "containment")).toEqual(["Attribute x of A became a reference"]);
  });

  test("a table's column comes with its cells", () => {
    const table = (columns) => {
      const cells = (tag, row) => [...columns].map((column) => `<${tag} id="${row}${column}"/>`);
      const rules = ["r", "s"].map((row) => element("rule", `id="${row}"`, ...cells("inputEntry", row)));
      return file(
        element(
          "definitions",
          'xmlns="https://www.omg.org/spec/DMN/20191111/MODEL/"',
          element("decisionTable", 'id="t"', ...cells("input", "i"), ...rules),
        ),
      );
    };
    expect(applied(compare(table("a"), table("ab")), "Input column 2 added")).toBe(table("ab"));
  });
});

describe("writing", () => {
  test("changes only the value, whatever the quotes and wrapping", () => {
    const old = "<a>\r\n\t<b   name='x'\n\t\tsize = '1' ></b >  <!-- c -->\r\n</a>";
    expect(applied(compare(old, '<a><b size="it\'s" name="x"/><!-- c --></a>'))).toBe(
      old.replace("'1'", "'it&apos;s'"),
    );
  });

  test("gives inserted text the target's indentation, line ends and prefixes", () => {
    const style = (text) => change(text, ["  ", "\t"], ["\n", "\r\n"], ["xmlns:ecore", "xmlns:e"], ["ecore:", "e:"]);
    expect(applied(compare(style(OLD_SHOP), NEW_SHOP))).toBe(style(NEW_SHOP));
  });

  test("declares a namespace when it is first used, under a free prefix", () => {
    const old = '<r xmlns:p="urn:one">\n  <p:a/>\n</r>';
    const now = '<r xmlns:q="urn:one" xmlns:p="urn:two">\n  <q:a/>\n  <p:b/>\n</r>';
    expect(applied(compare(old, now))).toBe('<r xmlns:p="urn:one" xmlns:p_1="urn:two">\n  <p:a/>\n  <p_1:b/>\n</r>');
  });

  test("puts a value beside its nearest surviving neighbour", () => {
    const list = (names) => model(...[...names].map((name) => `<items xmi:id="${name}"/>`));
    expect(applied(compare(list("ad"), list("abcd")), "Item c")).toBe(list("acd"));
    expect(applied(compare(list("abd"), list("cd")), "Item c", "Item a")).toBe(list("bcd"));
  });

  test("opens and closes an element as it gains and loses its only child", () => {
    const [empty, full] = [ecore(eClass("A")), ecore(eClass("A", "", eAttribute("x")))];
    expect(applied(compare(empty, full))).toBe(full);
    expect(applied(compare(full, empty))).toBe(empty);
  });

  test("spells a new reference with the name that its target keeps", () => {
    const members = [eAttribute("a"), eAttribute("b")];
    const comparison = compare(
      ecore(eClass("Old", "", ...members), eClass("U")),
      ecore(eClass("New", "", ...members), eClass("U", 'eSuperTypes="#//New"')),
    );
    expect(applied(comparison, "added to supertypes")).toBe(
      ecore(eClass("Old", "", ...members), eClass("U", 'eSuperTypes="#//Old"')),
    );
  });

  test("wraps the root when a second one comes, and unwraps it when it goes", () => {
    const one = uml(umlElement("Class", "A"));
    const declarations = `xmi:version="2.0" ${XMI} xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmlns:db="urn:db"`;
    const two = file(
      element(
        "xmi:XMI",
        declarations,
        element("uml:Model", 'xmi:id="_m" name="m"', umlElement("Class", "A")),
        '<db:Table xmi:id="_t" base_Class="_A"/>',
      ),
    );
    expect(sentences(compare(one, two))).toEqual(["The roots are wrapped in xmi:XMI", "Table on A added to the file"]);
    expect(applied(compare(one, two), "Table")).toBe(two);
    expect(applied(compare(two, one), "wrapper is removed")).toBe(one);
  });

  test("white space is text in mixed content, and where it is to be preserved", () => {
    const mixed = "<p>one <b/> two<i/></p>";
    expect(applied(compare("<p>\n  <b/>\n  <i/>\n</p>", mixed))).toBe(mixed);
    const [old, now] = ["\n", "\n\n"].map((blank) => `<p xml:space="preserve">${blank}</p>`);
    expect(applied(compare(old, now))).toBe(now);
  });

  test("writes out an entity that only the other file declares", () => {
    expect(applied(compare('<a x="1"/>', '<!DOCTYPE a [<!ENTITY e "2 &amp; 3">]>\n<a x="&e;"/>'), "x changed")).toBe(
      '<a x="2 &amp; 3"/>',
    );
  });
});
