import { readFileSync } from "node:fs";

export const OLD_SHOP = readFileSync("examples/shop/old.ecore", "utf8");
export const NEW_SHOP = readFileSync("examples/shop/new.ecore", "utf8");

export const XMI = 'xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const indented = (lines) =>
  lines
    .flatMap((line) => line.split("\n"))
    .map((line) => `  ${line}\n`)
    .join("");

export const element = (tag, attributes, ...children) => {
  const start = `<${tag}${attributes && ` ${attributes}`}`;
  return children.length ? `${start}>\n${indented(children)}</${tag}>` : `${start}/>`;
};
export const file = (root, encoding = "UTF-8") => `<?xml version="1.0" encoding="${encoding}"?>\n${root}\n`;

export const ecore = (...lines) =>
  file(
    element(
      "ecore:EPackage",
      `${XMI} xmlns:ecore="http://www.eclipse.org/emf/2002/Ecore" name="p" nsURI="http://example.org/m" nsPrefix="m"`,
      ...lines,
    ),
  );
export const eClass = (name, attributes = "", ...children) =>
  element("eClassifiers", `xsi:type="ecore:EClass" name="${name}"${attributes && ` ${attributes}`}`, ...children);
export const eAttribute = (name, attributes = "", type = "EString") =>
  element(
    "eStructuralFeatures",
    `xsi:type="ecore:EAttribute" name="${name}"${attributes && ` ${attributes}`} eType="ecore:EDataType http://www.eclipse.org/emf/2002/Ecore#//${type}"`,
  );
export const eReference = (name, type, attributes = "", ...children) =>
  element(
    "eStructuralFeatures",
    `xsi:type="ecore:EReference" name="${name}" eType="#//${type}"${attributes && ` ${attributes}`}`,
    ...children,
  );

/** An instance of a format that no profile knows. */
export const model = (...lines) => file(element("m:Root", `${XMI} xmlns:m="http://example.org/m"`, ...lines));

export const uml = (...lines) =>
  file(
    element(
      "uml:Model",
      `xmi:version="2.0" ${XMI} xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmi:id="_m" name="m"`,
      ...lines,
    ),
  );
export const umlElement = (type, name, ...children) =>
  element("packagedElement", `xmi:type="uml:${type}" xmi:id="_${name}" name="${name}"`, ...children);

/** Replaces text that must be there. */
export function change(text, ...pairs) {
  return pairs.reduce((result, [from, to]) => {
    const next = result.replaceAll(from, to);
    if (next === result) throw new Error(`${from} is not in the sample`);
    return next;
  }, text);
}

export const withClasses = (...names) => ecore(...names.map((name) => eClass(name)));
export const classesIn = (text) => [...text.matchAll(/EClass" name="([^"]*)"/g)].map(([, name]) => name).join(" ");

export const diagram = (...shapes) =>
  file(
    element(
      "notation:Diagram",
      `${XMI} xmlns:notation="http://www.eclipse.org/gmf/runtime/1.0.2/notation" xmi:id="_d" name="Overview"`,
      ...shapes,
    ),
  );
