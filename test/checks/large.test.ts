// What `check` does to save time and memory must not change what it finds.
import { expect, test } from "vitest";
import { checkPaths } from "../../server/src/analysis/batch";
import { change, element, uml, umlElement } from "../support/samples";
import { scratch } from "../support/scratch";

const long = (name) => name.padEnd(24, "x");
const padding = (length) => `<!--${" ".repeat(length)}-->`;
/** Its root has a long id, and it is long enough to be read on demand. */
const model = (name, ...lines) => change(uml(...lines, padding(3000)), ['"_m"', `"_${long(name)}"`]);
const heir = (name, link) =>
  umlElement("Class", long(name), element("generalization", `xmi:id="_${name}g"`, `<general href="${link}"/>`));
const found = (folder) =>
  JSON.parse(folder.cli("check", ".", "--format", "json").out).problems.map(({ file, check }) => `${file} ${check}`);

test("an id counts only where an element has it, not in a comment or in a text", () => {
  const links = ["real", "comment", "text"].map((name) => heir(`to${name}`, `b.uml#_${long(name)}`));
  const other = model(
    "b",
    `<!-- <packagedElement xmi:id="_${long("comment")}"/> -->`,
    element("ownedComment", 'xmi:id="_c"', `<body> xmi:id="_${long("text")}" xmi:id="_${long("real")}"</body>`),
    umlElement("Class", long("real")),
  );
  const { out } = scratch({ "a.uml": model("a", ...links), "b.uml": other }).cli("check", ".");
  expect(out.match(/#_[a-z]+?(?=xx)/g)).toEqual(["#_comment", "#_text"]);
});

test("a cycle and a shared id are found through files that are read on demand", () => {
  const twice = umlElement("Class", long("twice"));
  const folder = scratch({
    "a.uml": model("a", heir("A", `b.uml#_${long("B")}`), twice),
    "b.uml": model("b", heir("B", `a.uml#_${long("A")}`), twice),
  });
  expect(found(folder)).toEqual(["a.uml inheritance-cycle", "b.uml inheritance-cycle", "b.uml duplicate-id"]);
});

test.for(["data.uml", "old/a.uml"])(
  "a link to %s is no link back to a.uml, so that is told of a shared id",
  (third) => {
    const twice = umlElement("Class", long("twice"));
    const folder = scratch({
      "a.uml": model("a", heir("A", `b.uml#_${long("B")}`), twice),
      "b.uml": model("b", heir("B", `${third}#_${long("C")}`), twice),
      [third]: model("c", umlElement("Class", long("C"))),
    });
    expect(found(folder)).toEqual(["a.uml duplicate-id"]);
  },
);

test("of two files that refer to each other, one is told of a shared id, also where their links are escaped", () => {
  const twice = umlElement("Class", long("twice"));
  const user = (name, link) =>
    umlElement(
      "Class",
      long(name),
      `<elementImport xmi:id="_${name}i"><importedElement href="${link}"/></elementImport>`,
    );
  const folder = scratch({
    "my a.uml": model("a", user("A", `my%20b.uml#_${long("B")}`), twice),
    "my b.uml": model("b", user("B", `my%20a.uml#_${long("A")}`), twice),
  });
  expect(found(folder)).toEqual(["my b.uml duplicate-id"]);
});

test("several threads find what one does, in the same order", () => {
  const files = Array.from({ length: 24 }, (_, at) => [
    `${at}.uml`,
    model(`m${at}`, heir(`c${at}`, `${at + 1}.uml#_${long(at % 2 ? "gone" : `c${at + 1}`)}`), padding(1_000_000)),
  ]);
  const folder = scratch(Object.fromEntries(files));
  const { problems } = JSON.parse(folder.cli("check", folder.root, "--format", "json").out);
  expect(problems).toHaveLength(12);
  expect(problems).toEqual(checkPaths([folder.root], {}).problems);
});

test("among thousands of ids, just the missing and the shared ones are told", () => {
  const names = Array.from({ length: 3000 }, (_, at) => `c${at}-`);
  const links = [...names, "gone"].map((name) => heir(`to${name}`, `b.uml#_${long(name)}`));
  const folder = scratch({
    "a.uml": model("a", ...links, umlElement("Class", long("c2999-"))),
    "b.uml": model("b", ...names.map((name) => umlElement("Class", long(name)))),
  });
  expect(found(folder)).toEqual(["a.uml dangling-reference", "a.uml duplicate-id"]);
});
