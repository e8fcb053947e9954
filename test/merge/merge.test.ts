import { describe, expect, test } from "vitest";
import { openConflicts, reject, stateOf, take, typeValue, withSameOnOtherSide } from "../../server/src/merge/decisions";
import { proposed } from "../../server/src/merge/mergers";
import { splitMarkers, withMarkers } from "../../server/src/merge/text/conflict-markers";
import { describeConflict } from "../../server/src/present/questions";
import { find, merge, result } from "../support/engine";
import { canonical } from "../support/oracle";
import {
  change,
  eAttribute,
  eClass,
  ecore,
  element,
  eReference,
  file,
  model,
  uml,
  umlElement,
  XMI,
} from "../support/samples";

const list = (names) => model(...[...names].map((name) => `<items xmi:id="${name}"/>`));
const pack = (name, ...children) => umlElement("Package", name, ...children);
const C = umlElement("Class", "C");
const bpmn = (...lines) =>
  file(
    element(
      "definitions",
      'xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" id="d"',
      element("process", 'id="p"', ...lines),
    ),
  );

describe("real conflicts", () => {
  const typed = (...children) => uml(umlElement("Class", "A"), umlElement("Class", "B", ...children));
  const property = (attributes, ...children) => element("ownedAttribute", `xmi:id="_x"${attributes}`, ...children);
  test.for([
    ["value", "two values", ...["1", "2", "3"].map((size) => model(`<item size="${size}"/>`))],
    [
      "value",
      "an attribute and a link for one reference",
      typed(property("")),
      typed(property(' type="_A"')),
      typed(property("", '<type href="o.uml#_B"/>')),
    ],
    ["deletion", "delete against edit", ecore(eClass("A")), ecore(), ecore(eClass("A", 'abstract="true"'))],
    ["deletion", "delete against a move into it", uml(pack("P"), C), uml(C), uml(pack("P", C))],
    [
      "use",
      "delete against new use",
      ecore(eClass("A"), eClass("B")),
      ecore(eClass("B")),
      ecore(eClass("A"), eClass("B", 'eSuperTypes="#//A"')),
    ],
    ["move", "two places", uml(pack("P"), pack("Q"), C), uml(pack("P", C), pack("Q")), uml(pack("P"), pack("Q", C))],
    [
      "addition",
      "one key, two contents",
      ecore(),
      ecore(eClass("A", "", eAttribute("x"))),
      ecore(eClass("A", "", eAttribute("y"))),
    ],
    [
      "duplicate",
      "two renames to one name",
      ...[
        ["a", "b"],
        ["c", "b"],
        ["a", "c"],
      ].map((names) => typed(...names.map((name, at) => `<ownedAttribute xmi:id="_${at}" name="${name}"/>`))),
    ],
    ["order", "two swaps", list("abc"), list("bac"), list("acb")],
    [
      "type",
      "a feature that the new type lacks",
      ...[
        eReference("x", "A"),
        eReference("x", "A").replace("EReference", "EAttribute"),
        eReference("x", "A", 'containment="true"'),
      ].map((x) => ecore(eClass("A", "", x))),
    ],
    [
      "identity",
      "an edit of what may have been replaced",
      ...[
        ["cache", "false"],
        ["anonymous", "false"],
        ["cache", "true"],
      ].map(([key, value]) => model(`<options key="${key}" value="${value}"/>`)),
    ],
    [
      "replacement",
      "two edits of one nameless entry",
      ...["2", "5", "7"].map((middle) => model(...["1", middle, "3"].map((number) => `<at>${number}</at>`))),
    ],
    [
      "text",
      "two cuts through one sentence",
      ...["Do press it.", "Do <b>not</b> press it.", "Do press that."].map((text) => file(`<p>${text}</p>`)),
    ],
    [
      "fault",
      "bounds that cross",
      ...['upperBound="5"', 'upperBound="2"', 'lowerBound="3" upperBound="5"'].map((bounds) =>
        ecore(eClass("A", "", eAttribute("x", bounds))),
      ),
    ],
    [
      "containment",
      "each inside the other",
      uml(pack("P"), pack("Q")),
      uml(pack("P", pack("Q"))),
      uml(pack("Q", pack("P"))),
    ],
    [
      "inheritance",
      "each extends the other",
      typed(),
      uml(umlElement("Class", "A", '<generalization xmi:id="_g" general="_B"/>'), umlElement("Class", "B")),
      typed('<generalization xmi:id="_h" general="_A"/>'),
    ],
    [
      "fault",
      "one feature in a class and its supertype",
      ...[
        [[], []],
        [[eAttribute("x")], []],
        [[], [eAttribute("x")]],
      ].map(([a, b]) => ecore(eClass("A", "", ...a), eClass("B", 'eSuperTypes="#//A"', ...b))),
    ],
  ])("%s: %s", ([cause, , base, ours, theirs]) => {
    const merged = merge(base, ours, theirs);
    expect(merged.causes).toEqual([cause]);
    expect([merged.preferring("ours"), merged.preferring("theirs")]).toEqual([ours, theirs]);
    expect(splitMarkers("", merged.text)).toMatchObject({ ours, theirs });
  });

  test("a fault names just the differences that cause it", () => {
    const version = (a, b, ...more) => ecore(eClass("A", "", ...a), eClass("B", 'eSuperTypes="#//A"', ...b), ...more);
    const { comparison, preferring } = merge(
      version([], []),
      version([eAttribute("x"), eAttribute("y")], []),
      version([], [eAttribute("x")], eClass("C")),
    );
    expect(comparison.conflicts.map((conflict) => describeConflict(comparison, conflict))).toEqual([
      "Attribute x of A: together, the sides break the model (B gets x from both B and A). Ours: Attribute x added to A. Theirs: Attribute x added to B. Taking ours drops their change; taking theirs drops our change.",
    ]);
    expect(preferring("theirs")).toBe(version([eAttribute("y")], [eAttribute("x")], eClass("C")));
  });

  test("markers stand around the fewest lines, with the rest of the element merged", () => {
    const item = (size, colour, shape) =>
      model(`<item name="a"\n    size="${size}"\n    colour="${colour}" shape="${shape}"/>`);
    expect(merge(item(1, "red", "box"), item(2, "blue", "box"), item(3, "red", "ball")).text).toBe(
      change(item(0, "blue", "ball"), [
        '      size="0"\n',
        '<<<<<<< ours\n      size="2"\n=======\n      size="3"\n>>>>>>> theirs\n',
      ]),
    );
  });

  test("only the lines that both changed conflict in a text", () => {
    const text = (lines) => file(`<a>${[...lines].join("\n")}</a>`);
    const merged = merge(text("abcde"), text("Xbcd1"), text("abYd2"));
    expect([merged.causes, merged.preferring("ours"), merged.preferring("theirs")]).toEqual([
      ["value"],
      text("XbYd1"),
      text("XbYd2"),
    ]);
  });

  test("a use of what both added survives either choice", () => {
    const version = (member, base) =>
      ecore(eClass("U", base), ...(member ? [eClass("A", "", eAttribute(member))] : []));
    expect(merge(version(), version("x", 'eSuperTypes="#//A"'), version("y")).preferring("theirs")).toBe(
      version("y", 'eSuperTypes="#//A"'),
    );
  });

  test("a conflict that shows in no line still leaves a marker", () => {
    expect(withMarkers("<a/>", "<a/>")).toBe("<a/>\n<<<<<<< ours\n=======\n>>>>>>> theirs\n");
  });
});

describe("clean merges", () => {
  const annotated = (...keys) =>
    ecore(
      eClass(
        "A",
        "",
        ...(keys.length
          ? [element("eAnnotations", 'source="s"', ...keys.map((key) => `<details key="${key}"/>`))]
          : []),
      ),
    );
  const task = (...ends) =>
    bpmn(
      element("task", 'id="t"', ...ends.map((end) => `<${end}>${end}Flow</${end}>`)),
      ...ends.map((end) => `<sequenceFlow id="${end}Flow"/>`),
    );
  const right = (name) => element("right", "", `<name>${name}</name>`, "<value>true</value>");
  const rights = (...names) =>
    file(
      element(
        "Rights",
        'xmlns="http://v8.1c.ru/8.2/roles"',
        "<all>no</all>",
        ...(names.length ? [element("object", "", "<name>Catalog.A</name>", ...names.map(right))] : []),
      ),
    );
  const net = (weight, twin?) =>
    model(
      '<nodes name="s"/>',
      "<nodes/>",
      ...(twin ? ["<nodes/>"] : []),
      `<edges from="//@nodes.0" to="//@nodes.1"${weight}/>`,
      ...(twin ? ['<edges from="//@nodes.0" to="//@nodes.2"/>'] : []),
    );
  const overloads = (...types) =>
    ecore(
      eClass("A"),
      eClass(
        "B",
        "",
        ...types.map((type) => element("eOperations", 'name="visit"', `<eParameters name="it" eType="#//${type}"/>`)),
      ),
    );
  const remarked = (names) => model(...[...names].flatMap((name) => ["<!-- new -->", `<items xmi:id="${name}"/>`]));
  const schema = (prefix, names) =>
    element(
      `${prefix}:schema`,
      `xmlns:${prefix}="urn:xs"`,
      "<x/>",
      "<x/>",
      ...[...names].map((name) => `<x name="${name}" type="${prefix}:int"/>`),
    );
  const bound = (uri, size) => `<r size="${size}"><g xmlns:c="urn:${uri}"><e type="c:T"/></g></r>`;
  const entity = (value, use) => `<!DOCTYPE r [<!ENTITY v "${value}">]>\n<r${use}/>`;
  const capella = (version) =>
    `<!--Capella_Version_${version}-->\n<c:Project xmlns:c="http://www.polarsys.org/capella/core/modeller/5.0.0" id="p"/>`;
  test.for([
    ["separate reorders", list("abcd"), list("bacd"), list("abdc"), list("badc")],
    ["a reorder that includes the other", list("abc"), list("bac"), list("cba"), list("cba")],
    ["a deletion inside a deletion", uml(pack("P", C)), uml(), uml(pack("P")), uml()],
    ["rights on an object that both added", rights(), rights("Read"), rights("View"), rights("Read", "View")],
    ["a container that both added", annotated(), annotated("a"), annotated("b"), annotated("a", "b")],
    [
      "children in the order that the schema wants",
      task(),
      task("outgoing"),
      task("incoming"),
      change(task("incoming", "outgoing"), [/(<sequenceFlow id="in.*)(\s+)(<sequenceFlow.*)/g, "$3$2$1"]),
    ],
    [
      "a default that they left out",
      ecore(eClass("A", 'abstract="false"')),
      ecore(eClass("A", 'abstract="false"'), eClass("B")),
      ecore(eClass("A")),
      ecore(eClass("A"), eClass("B")),
    ],
    ["an edit of an edge that gained a twin", net(""), net("", true), net(' weight="5"'), net(' weight="5"', true)],
    ["two overloads", overloads(), overloads("A"), overloads("B"), overloads("A", "B")],
    ["one remark above two elements", remarked(""), remarked("a"), remarked("b"), remarked("ab")],
    ["a prefix in a value", schema("xs", "a"), schema("xsd", "a"), schema("xs", "ab"), schema("xsd", "ab")],
    ["a prefix bound anew", bound("c", 0), bound("c", 1), bound("d", 0), bound("d", 1)],
    [
      "one prefix for two namespaces",
      "<r><a/><b/></r>",
      '<r xmlns:n="urn:o"><a n:k="1"/><b/></r>',
      '<r xmlns:n="urn:t"><a/><b n:k="2"/></r>',
      '<r xmlns:n="urn:o" xmlns:n_1="urn:t"><a n:k="1"/><b n_1:k="2"/></r>',
    ],
    [
      "new uses of an entity that the other side removed",
      '<!DOCTYPE r [<!ENTITY v "1">]>\n<r><a k="0"/></r>',
      '<!DOCTYPE r [<!ENTITY v "1">]>\n<r><a k="&v;"/><b k="&v;"><c>&v;</c></b></r>',
      '<r><a k="0"/></r>',
      '<r><a k="1"/><b k="1"><c>1</c></b></r>',
    ],
    ["a new use of a changed entity", entity(1, ""), entity(2, ""), entity(1, ' v="&v;"'), entity(2, ' v="&v;"')],
    [
      "their change of encoding",
      file('<a x="0"/>', "ASCII"),
      file('<a x="1"/>', "ASCII"),
      file('<a x="0" y="Ж"/>'),
      file('<a x="1" y="Ж"/>'),
    ],
    ["the newer of two version stamps", capella("1.2.0"), capella("1.9.1"), capella("1.10.0"), capella("1.10.0")],
    ["our line ends", list("a"), list("ab").replaceAll("\n", "\r\n"), list("ca"), list("cab").replaceAll("\n", "\r\n")],
  ])("%s", ([, base, ours, theirs, expected]) => {
    expect(merge(base, ours, theirs)).toMatchObject({ causes: [], text: expected });
  });

  test("stereotypes come and go without a conflict over the wrapper of the roots", () => {
    const stereotyped = (...profiles) => {
      const declared = profiles.map((name) => ` xmlns:${name}="urn:${name}"`).join("");
      const locations = profiles.map((name) => `urn:${name} ${name}.uml#_p`).join(" ");
      const attributes = `xmi:version="2.0" ${XMI} xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML"${declared} xsi:schemaLocation="${locations}"`;
      const applications = profiles.map((name) => `<${name}:Mark xmi:id="_${name}" base_Class="_C"/>`);
      return file(element("xmi:XMI", attributes, element("uml:Model", 'xmi:id="_m" name="m"', C), ...applications));
    };
    const both = merge(uml(C), stereotyped("a"), stereotyped("b"));
    expect([both.causes, canonical(both.text)]).toEqual([[], canonical(stereotyped("a", "b"))]);
    const swapped = merge(stereotyped("a"), uml(C), stereotyped("a", "b"));
    expect([swapped.causes, canonical(swapped.text).children]).toEqual([[], canonical(stereotyped("b")).children]);
  });

  test("reorders never conflict where order means nothing", () => {
    expect(
      merge(...["abc", "bac", "acb"].map((names) => bpmn(...[...names].map((name) => `<task id="${name}"/>`)))).causes,
    ).toEqual([]);
  });

  test("the additive criterion keeps all that either side has", () => {
    const version = (...names) => ecore(...names.map((name) => eClass(name, name === "D" ? 'eSuperTypes="#//A"' : "")));
    const merged = merge(version("A", "B", "C"), version("B"), version("A", "D"), { criterion: "additive" });
    expect(merged).toMatchObject({ causes: [], text: version("A", "B", "D") });
  });
});

describe("decisions", () => {
  test("a change is reverted on its own side, and the same change on both sides as one", () => {
    const { comparison } = merge(list("a"), list("abc"), list("dab"));
    const both = comparison.conflicts.find(({ kind }) => kind === "pseudo").ours;
    const decisions = reject(proposed(comparison), withSameOnOtherSide([...both, find(comparison, "Item c")]));
    expect(result(comparison, decisions)).toBe(list("da"));
    expect(result(comparison, decisions, { target: "theirs" })).toBe(list("da"));
  });

  test("what waits for a conflict follows it, also when the user changes sides", () => {
    const theirs = ecore(eClass("A"), eClass("B", 'eSuperTypes="#//A"'), eClass("C", 'eSuperTypes="#//B"'));
    const { comparison } = merge(ecore(eClass("A")), ecore(), theirs);
    const start = proposed(comparison);
    const [conflict] = openConflicts(comparison, start);
    expect(stateOf(start, find(comparison, "Class C"))).toBe("unresolved");
    const tookOurs = take(comparison, start, conflict, "ours");
    expect(result(comparison, tookOurs)).toBe(ecore());
    expect(result(comparison, take(comparison, tookOurs, conflict, "theirs"))).toBe(theirs);
  });

  test("a typed value is escaped, and references follow it", () => {
    const version = (name, path = name) =>
      ecore(eClass(name, "", eAttribute("x"), eAttribute("y")), eClass("U", `eSuperTypes="#//${path}"`));
    const { comparison } = merge(version("A"), version("B"), version("C"));
    const decisions = typeValue(comparison, proposed(comparison), comparison.conflicts[0], "R&D");
    expect(result(comparison, decisions)).toBe(version("R&amp;D", "R%26D"));
    expect(result(comparison, take(comparison, decisions, comparison.conflicts[0], "ours"))).toBe(version("B"));
  });
});

describe("reading markers", () => {
  test("gives a base only if every block has one", () => {
    const block = (base) => `<<<<<<< a\r\n1\r\n${base}=======\r\n2\r\n>>>>>>> b\r\n`;
    expect(splitMarkers("f", `x\r\n${block("||||||| o\r\n0\r\n")}`)).toEqual({
      base: "x\r\n0\r\n",
      ours: "x\r\n1\r\n",
      theirs: "x\r\n2\r\n",
    });
    expect(splitMarkers("f", block("||||||| o\r\n") + block("")).base).toBeUndefined();
  });

  test("names a block that is never closed", () => {
    expect(() => splitMarkers("f", "x\n<<<<<<< a\n1\n=======\n")).toThrow("f:2:1: this conflict is never closed");
  });
});

test("a slight likeness under another parent is no move, so a deletion that is undone loses nothing", () => {
  const person = (...more) => eClass("Person", "", eAttribute("name"), eAttribute("age"), ...more);
  const address = eClass("Address", "", eAttribute("line1"));
  const home = eReference("home", "Address");
  const { causes, preferring } = merge(
    ecore(person(), address),
    ecore(person(eAttribute("phone1"))),
    ecore(person(home), address),
  );
  expect(causes).toEqual(["use"]);
  expect(preferring("theirs")).toBe(ecore(person(eAttribute("phone1"), home), address));
});
