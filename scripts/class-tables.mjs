// Turns the metamodels of bpmn-moddle and dmn-moddle into profiles: each tag's supertypes, and its children in order.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { BpmnModdle } from "bpmn-moddle";
import { DmnModdle } from "dmn-moddle";

export const TABLE_SOURCES = ["bpmn-moddle", "dmn-moddle"];
const FILE = "server/src/knowledge/profiles/generated.json";

function tableOf(moddle, prefix) {
  const tagOf = (name) => name.replace(/^\w+:(.)/, (_, first) => first.toLowerCase());
  const types = moddle.getPackage(prefix).types.map(({ name }) => moddle.getType(`${prefix}:${name}`).$descriptor);
  const isA = (type, name) => type.allTypes.some((one) => one.name === name);
  // A child is named after its property if that is a value, a reference or typed by xsi:type, and else after its class.
  const tagsOf = ({ name, type, isReference, xml }) => {
    const classes = types.filter((one) => isA(one, type)).map((one) => tagOf(one.name));
    if (type.startsWith(`${prefix}di:`)) return [type.replace(/.*:/, "")];
    return isReference || xml?.serialize || type.endsWith(":BaseElement") || classes.length === 0 ? [name] : classes;
  };
  const entryOf = (type) => {
    const children = type.properties.filter(({ isAttr, isBody, isVirtual }) => !isAttr && !isBody && !isVirtual);
    const features = children.map((one) => [
      tagsOf(one).join("|"),
      one.isMany ? { many: true } : { many: false, ...(tagsOf(one).length > 1 && { sameAs: one.name }) },
    ]);
    const supertypes = type.allTypes.map(({ name }) => tagOf(name)).filter((tag) => tag !== tagOf(type.name));
    return [
      tagOf(type.name),
      {
        extends: supertypes.reverse(),
        sequence: features.map(([tags]) => tags),
        features: Object.fromEntries(features.filter(([, { many }]) => !many)),
      },
    ];
  };
  return Object.fromEntries(types.map(entryOf));
}

/** The file is committed, so that the source can be checked without a build. */
export function writeClassTables() {
  const formats = [
    { name: "BPMN classes", classes: tableOf(new BpmnModdle(), "bpmn") },
    { name: "DMN classes", classes: tableOf(new DmnModdle(), "dmn") },
  ];
  const text = `${JSON.stringify({ version: 1, formats })}\n`.replace(/"\w+":\{"extends"/g, "\n$&");
  if (!existsSync(FILE) || readFileSync(FILE, "utf8") !== text) writeFileSync(FILE, text);
}
