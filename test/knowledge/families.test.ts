// The XML families outside EMF, formats without a profile, and XML schemas.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { FAMILIES, version } from "../support/families";
import { canonical } from "../support/oracle";
import { scratch, under } from "../support/scratch";

function merged(base, ours, theirs, others = {}, ...flags) {
  const folder = scratch({ "base.xml": base, "ours.xml": ours, "theirs.xml": theirs, ...others });
  return folder.cli("merge", "base.xml", "ours.xml", "theirs.xml", ...flags);
}

describe.each(Object.entries(FAMILIES))("%s", (_, family) => {
  test("git merges a rename with a new use, and check reads the result", () => {
    const file = (options?) => ({ [family.path]: version(family, options) });
    const folder = scratch().diverge({ ...file(), "pom.sub": "1" }, file({ name: "SoupPot" }), file({ isUsed: true }));
    folder.cli("git", "install");
    expect(folder.git("check-attr", "merge", "--", family.path, "pom.sub")).toMatch(/modelmerge\n.*unspecified\n/);
    folder.git("merge", "--no-edit", "theirs");
    expect(canonical(folder.read(family.path))).toEqual(canonical(version(family, { name: "SoupPot", isUsed: true })));
    expect(folder.cli("check", ".").out).toMatch(/^No problems in 1 file\. Passed over 1 other file/);
  });

  test("a deletion conflicts with a new use", () => {
    const versions = [{}, { isDeleted: true }, { isUsed: true }].map((options) => version(family, options));
    expect(merged(...versions).status).toBe(1);
  });
});

test("TwinCAT: two new methods may not have one name, and two numberings of lines are no conflict", () => {
  const block = (method, count) =>
    `<TcPlcObject><POU Name="B" Id="{1}">${method}<LineIds Name="B"><LineId Id="3" Count="${count}"/></LineIds></POU></TcPlcObject>`;
  const method = (name, id) => `<Method Name="${name}" Id="{${id}}"/>`;
  expect(merged(block("", 0), block(method("Run", 2), 1), block(method("RUN", 3), 2)).status).toBe(1);
  const folder = scratch().diverge(
    ...[block("", 0), block(method("Run", 2), 1), block(method("Stop", 3), 2)].map((text) => ({ "B.TcPOU": text })),
  );
  folder.cli("git", "install");
  folder.git("merge", "--no-edit", "theirs");
  expect(folder.read("B.TcPOU")).toBe(block(method("Run", 2) + method("Stop", 3), 1));
});

test("an AUTOSAR path follows a rename in another file of the same package", () => {
  const user = (name) => version(FAMILIES.AUTOSAR, { name, isUsed: true, isDeleted: true }).replace(">M<", ">N<");
  const folder = scratch({
    ...under("base", { "a.arxml": version(FAMILIES.AUTOSAR) }),
    ...under("ours", { "a.arxml": version(FAMILIES.AUTOSAR, { name: "SoupPot" }) }),
    ...under("theirs", { "a.arxml": version(FAMILIES.AUTOSAR), "b.arxml": user("Soup") }),
  });
  expect(folder.cli("merge", "base", "ours", "theirs", "-o", "out").status).toBe(0);
  expect(folder.read("out/b.arxml")).toBe(user("SoupPot"));
});

describe("compressed pages of draw.io", () => {
  const page = (a, b) =>
    `<mxGraphModel><root><mxCell id="0"/><mxCell id="a" value="${a}" parent="0"/><mxCell id="b" value="${b}" parent="0"/></root></mxGraphModel>`;
  const packed = (xml, level?) => deflateRawSync(encodeURIComponent(xml), { level }).toString("base64");
  const kept = packed(page("x", "y"), 0);
  const drawing = (a, b) =>
    `<mxfile><diagram id="1">${packed(page(a, b))}</diagram><diagram id="2">${kept}</diagram></mxfile>`;

  test("are merged and packed again, and an unchanged one keeps its bytes", () => {
    const { status, out } = merged(drawing("A", "B"), drawing("Ä", "B"), drawing("A", "C"));
    const [first, second] = [...out.matchAll(/">([^<]+)<\/diagram>/g)].map(([, text]) => text);
    expect([status, second]).toEqual([0, kept]);
    expect(decodeURIComponent(inflateRawSync(Buffer.from(first, "base64")).toString())).toBe(page("Ä", "C"));
  });

  test("show a conflict as text, and a damaged one is named", () => {
    expect(merged(drawing("A", "B"), drawing("C", "B"), drawing("D", "B")).out).toMatch(
      /<{7} ours\n<mxCell id="a" value="C"/,
    );
    const damaged = drawing("A", "B").replace(kept, "AAAAAAAAAAAA");
    expect(merged(damaged, damaged, damaged).err).toMatch(/base.xml:1:\d+: this page is compressed, and is damaged/);
  });
});

describe("without a profile", () => {
  const zoo = `<zoo>
<pen id="p1" name="North"/><pen id="p2" name="South"/><pen id="p3" name="Pond"/>
<feed at="North" kg="1"/><feed at="South" kg="2"/><feed at="North" kg="3"/><feed at="South" kg="4"/>
</zoo>`;
  const fed = zoo.replace("</zoo>", '<feed at="Pond" kg="5"/></zoo>');

  test("names follow a rename, guard a deletion, and are only a warning in check", () => {
    expect(canonical(merged(zoo, zoo.replace("Pond", "Lake"), fed).out)).toEqual(
      canonical(fed.replaceAll("Pond", "Lake")),
    );
    expect(merged(zoo, zoo.replace('<pen id="p3" name="Pond"/>', ""), fed).status).toBe(1);
    const checked = scratch({ "z.xml": fed.replace("Pond", "Lake") }).cli("check", "z.xml");
    expect(checked).toMatchObject({ status: 0, out: expect.stringContaining("warning: at refers to Pond") });
  });

  test("a child without an id does not move to another parent", () => {
    const rooms = (a, b) => `<house><room id="a">${a}</room><room id="b">${b}</room></house>`;
    const lamps = (watts) => `<lamp kind="desk" watts="${watts}"/>`;
    const other = '<lamp kind="wall" watts="9"/>';
    expect(merged(rooms(other + lamps(40), ""), rooms(other, lamps(40)), rooms(other + lamps(60), "")).status).toBe(1);
  });

  test("rules suggest prints rules that make the same names errors", () => {
    const folder = scratch({ "a.zoo": zoo, "b.zoo": fed.replace("Pond", "Lake") });
    const { out } = folder.cli("rules", "suggest", "a.zoo");
    expect(JSON.parse(out).formats).toMatchObject([
      { files: ["*.zoo"], classes: { pen: { features: { id: { id: true } } } } },
    ]);
    folder.write({ ".modelmerge.json": out });
    expect(folder.cli("check", ".").out).toMatch(
      /^b.zoo:\d+:\d+: error: at refers to Pond.*\n1 error and 0 other problems in 3 files/,
    );
  });

  test("rules suggest learns from the XML files of a folder, and writes only a new file", () => {
    const folder = scratch({ "models/a.zoo": `\uFEFF${zoo}`, "models/notes.cfg": "a = 1", "other/notes.cfg": "" });
    const suggest = (from) => folder.cli("rules", "suggest", from, "-o", ".modelmerge.json");
    expect(suggest("other").err).toContain("other: this folder has no XML files");
    expect(suggest("models").status).toBe(0);
    const rules = folder.read(".modelmerge.json");
    expect(JSON.parse(rules).formats).toMatchObject([{ files: ["*.zoo"] }]);
    expect(suggest("models").err).toContain(".modelmerge.json: this file exists");
    expect(folder.read(".modelmerge.json")).toBe(rules);

    // A shell makes the file before the command starts.
    folder.write({ ".modelmerge.json": "" });
    expect(folder.cli("rules", "suggest", "models").err).toContain(".modelmerge.json:1:1: the file is empty");
  });
});

describe("an XML schema", () => {
  const schema = (content) => `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${content}</xs:schema>`;
  const schemas = {
    "types.xsd": schema(`
      <xs:simpleType name="Size"><xs:restriction base="xs:string"><xs:enumeration value="S"/><xs:enumeration value="L"/></xs:restriction></xs:simpleType>
      <xs:complexType name="Coded"><xs:attribute name="code" type="xs:ID" use="required"/><xs:attribute name="size" type="Size" default="S"/></xs:complexType>
      <xs:complexType name="Box"><xs:complexContent><xs:extension base="Coded"><xs:sequence>
        <xs:element name="note" type="xs:string" minOccurs="0"/>
        <xs:choice minOccurs="0"><xs:element name="owner" type="xs:string"/><xs:element name="kg" type="xs:int"/></xs:choice>
      </xs:sequence><xs:attribute name="on" type="xs:IDREF"/><xs:attribute name="shelf" type="xs:string"/></xs:extension></xs:complexContent></xs:complexType>`),
    "store.xsd":
      schema(`<xs:include schemaLocation="types.xsd"/><xs:import schemaLocation="http://example.invalid/a.xsd"/>
      <xs:element name="store"><xs:complexType><xs:sequence>
        <xs:element name="shelf" maxOccurs="unbounded"><xs:complexType><xs:attribute name="no"/></xs:complexType></xs:element>
        <xs:element name="box" type="Box" maxOccurs="unbounded"/>
      </xs:sequence></xs:complexType>
      <xs:key name="k"><xs:selector xpath="shelf"/><xs:field xpath="@no"/></xs:key>
      <xs:keyref name="r" refer="k"><xs:selector xpath=".//box"/><xs:field xpath="@shelf"/></xs:keyref></xs:element>`),
  };
  const store = (content) =>
    `<store xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="store.xsd"><shelf no="1"/>${content}</store>`;
  const boxes = (...contents) => contents.map((content) => store(`<box code="a">${content}</box>`));

  test("orders the children, and keeps a choice to one branch", () => {
    expect(merged(...boxes("", "<kg>1</kg>", "<note>n</note>"), schemas).out).toBe(
      boxes("<note>n</note><kg>1</kg>")[0],
    );
    expect(merged(...boxes("", "<kg>1</kg>", "<owner>o</owner>"), schemas).status).toBe(1);
    expect(merged(...boxes("", "<kg>1</kg>", "<owner>o</owner>")).status).toBe(0);
  });

  test("gives defaults, also by --metamodel", () => {
    const bare = (size) => `<store><shelf no="1"/><box code="a"${size}/></store>`;
    const folder = scratch({ ...schemas, "a.xml": bare(""), "b.xml": bare(' size="S"') });
    expect(
      [[], ["--metamodel", "store.xsd"]].map((flags) => folder.cli("diff", "a.xml", "b.xml", ...flags).status),
    ).toEqual([1, 0]);
  });

  test.each([
    ['<box code="a" on="a" shelf="1"><kg>2</kg></box>', []],
    ['<box code="a"/><box code="a"/>', ["duplicate-id"]],
    ['<box code="a" on="b"/>', ["dangling-reference"]],
    ['<box code="a" shelf="2"/>', ["dangling-reference"]],
    ['<shelf no="1"/><box code="a"/>', ["schema-key"]],
    ['<box code="a" size="M"><kg>x</kg></box>', ["bad-value", "bad-value"]],
    ["<box/>", ["multiplicity"]],
    ['<box code="a"><owner>o</owner><kg>1</kg></box>', ["schema-choice"]],
  ])("check holds %s to it", (content, checks) => {
    const { out } = scratch({ ...schemas, "s.xml": store(content) }).cli("check", "s.xml", "--format", "json");
    expect(JSON.parse(out).problems.map(({ check }) => check)).toEqual(checks);
  });
});

test.each(["SCXML", "draw.io"])("%s is drawn, with each figure once in each version", (name) => {
  const family = FAMILIES[name];
  const folder = scratch({ a: version(family), b: version(family, { isUsed: true }) });
  expect(folder.cli("diff", "a", "b", "--format", "html").out.match(/>Soup<\/t/g)).toHaveLength(2);
});
