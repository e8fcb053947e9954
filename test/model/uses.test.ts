import { expect, test } from "vitest";
import { readModels } from "../../server/src/model/read/read";
import { usesAround } from "../../server/src/model/references/uses";
import { parseDocument } from "../../server/src/syntax/parse";
import { change, eClass, ecore, uml, umlElement } from "../support/samples";

/** For each element, where it is used: as a search of the text finds that, and as reading every node does. */
function usesIn(texts) {
  const files = Object.entries(texts).map(([path, text]) => ({
    path,
    document: parseDocument(path, Buffer.from(text)),
  }));
  const { readAlike } = readModels([files], { uris: {} });
  return [true, false].map((onDemand) => {
    const { root, nodes } = readAlike(files, onDemand);
    const placeOf = ({ index }) => index - root.index;
    return nodes.flatMap((target) =>
      usesAround(root)
        .of(target)
        .map(({ node, value }) => `${placeOf(node)} ${value.text} ${placeOf(target)}`),
    );
  });
}

test("a search finds each path, however it is written", () => {
  const [searched, read] = usesIn({
    "a.ecore": ecore(eClass("A"), eClass("B"), eClass("Größe"), eClass("D")),
    "b.ecore": change(
      ecore(
        eClass("E", 'eSuperTypes="a.ecore#//A #//F a.ecore#//@eClassifiers.1"'),
        "<eClassifiers xsi:type='ecore:EClass' instanceClassName='other.ecore#//X' eSuperTypes='//@eClassifiers.0' name='F'/>",
        eClass("G", 'eSuperTypes="a.ecore#//Gr%C3%B6%C3%9Fe"'),
        eClass("H", 'eSuperTypes="a.ecore#//&#68;"'),
        eClass("I", "", '<eSuperTypes href="a.ecore#//Größe"/>'),
      ),
      ['nsURI="', 'nsURI="b'],
    ),
  });
  expect(read).toHaveLength(7);
  expect(searched).toEqual(read);
});

test("a search finds each link to an id, in its own file and in others", () => {
  const client = (name, links) => umlElement("Usage", name).replace("/>", ` client="${links}"/>`);
  const [searched, read] = usesIn({
    "a.uml": uml(umlElement("Class", "A"), umlElement("Class", "A.1"), client("own", "_A #_A.1")),
    "b.uml": uml(
      umlElement("Class", "A"),
      client("list", "a.uml#_A uml:Class a.uml#_A.1 _A"),
      umlElement("Usage", "child", "<client href='a.uml#_A?m/A?'/>"),
    ),
  });
  expect(read).toHaveLength(6);
  expect(searched).toEqual(read);
});
