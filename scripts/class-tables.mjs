// Turns the metamodels of bpmn-moddle and dmn-moddle into profiles: each tag's supertypes, attributes and children in order.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { BpmnModdle } from "bpmn-moddle";
import { DmnModdle } from "dmn-moddle";

export const TABLE_SOURCES = ["bpmn-moddle", "camunda-bpmn-moddle", "zeebe-bpmn-moddle", "dmn-moddle"];
const FILE = "server/src/knowledge/profiles/generated.json";

function tableOf(moddle, prefix, extended = []) {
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
    const attributes = new Set(
      [moddle, ...extended]
        .flatMap((one) => one.getType(type.name).$descriptor.properties)
        .flatMap(({ isAttr, ns }) => (isAttr ? [ns.localName] : [])),
    );
    const supertypes = type.allTypes.map(({ name }) => tagOf(name)).filter((tag) => tag !== tagOf(type.name));
    return [
      tagOf(type.name),
      {
        extends: supertypes.reverse(),
        sequence: features.map(([tags]) => tags),
        features: Object.fromEntries([
          ...features.filter(([, { many }]) => !many),
          ...(attributes.size ? [[[...attributes].join("|"), {}]] : []),
        ]),
      },
    ];
  };
  return Object.fromEntries(types.map(entryOf));
}

/** BPMN with the attributes that an engine adds to its classes. */
function bpmnWith(engine) {
  const descriptor = createRequire(import.meta.url)(`${engine}-bpmn-moddle/resources/${engine}.json`);
  return new BpmnModdle({ [engine]: descriptor });
}

/** The file is committed, so that the source can be checked without a build. */
export function writeClassTables() {
  const formats = [
    { name: "BPMN classes", classes: tableOf(new BpmnModdle(), "bpmn", [bpmnWith("camunda"), bpmnWith("zeebe")]) },
    { name: "DMN classes", classes: tableOf(new DmnModdle(), "dmn") },
  ];
  const text = `${JSON.stringify({ version: 1, formats })}\n`.replace(/"\w+":\{"extends"/g, "\n$&");
  if (!existsSync(FILE) || readFileSync(FILE, "utf8") !== text) writeFileSync(FILE, text);
}
