// Edits a class model as Papyrus does. The judge is written from the UML specification.
import { strictParse, walk } from "../oracle";
import { all, node, own, parentOf, put, remove, repeated, tagged } from "./tree";

const IN_CLASS = ["generalization", "ownedAttribute"];
const idOf = (one) => one.attributes["xmi:id"];
const classesIn = (top) =>
  tagged(top, "packagedElement").filter(({ attributes }) => attributes["xmi:type"] === "uml:Class");
const isFree = (parent, name) => !parent.children.some(({ attributes }) => attributes.name === name);
const generals = (root, one) =>
  own(one, "generalization").map(({ attributes }) => all(root).find((other) => idOf(other) === attributes.general));
const lineage = (root, one) => [one, ...generals(root, one).flatMap((general) => lineage(root, general))];

const onClass = (edit) => (context) => {
  const chosen = context.pick(classesIn(context.area));
  if (chosen) edit(chosen, context);
};

function erase(root, element) {
  const ids = all(element).map(idOf);
  const isCut = (one) =>
    one.attributes.memberEnd &&
    all(root).some(({ attributes }) => attributes.association === idOf(one) && ids.includes(attributes.type));
  const associations = all(root)
    .filter((one) => isCut(one) || one.attributes.memberEnd?.split(" ").some((id) => ids.includes(id)))
    .map(idOf);
  const gone = [...ids, ...associations];
  remove(root, (one) =>
    [idOf(one), one.attributes.general, one.attributes.association].some((id) => gone.includes(id)),
  );
  for (const { attributes } of all(root)) if (gone.includes(attributes.type)) delete attributes.type;
}

export const uml = {
  start: () =>
    node(
      "uml:Model",
      {
        "xmi:version": "20131001",
        "xmlns:xmi": "http://www.omg.org/spec/XMI/20131001",
        "xmlns:uml": "http://www.eclipse.org/uml2/5.0.0/UML",
        "xmi:id": "_m",
        name: "Shop",
      },
      ...["sales", "stock"].map((name) =>
        node("packagedElement", { "xmi:type": "uml:Package", "xmi:id": `_${name}`, name }),
      ),
    ),
  areas: (root) => root.children,
  building: ["addClass", "addClass", "addAttribute", "addAttribute", "associate", "generalise", "bounds"],
  edits: {
    addClass({ area, pick, fresh }) {
      const name = pick(["Order", "Client", "Item", "Bill", "Shelf", "Crate", "Depot"]);
      if (isFree(area, name))
        area.children.push(node("packagedElement", { "xmi:type": "uml:Class", "xmi:id": fresh("_c"), name }));
    },
    addAttribute: onClass((owner, { area, pick, fresh }) => {
      const name = pick(["code", "total", "date", "note"]);
      if (isFree(owner, name))
        put(
          owner,
          node("ownedAttribute", { "xmi:id": fresh("_a"), name, type: idOf(pick(classesIn(area))) }),
          IN_CLASS,
        );
    }),
    associate: onClass((owner, { area, pick, fresh }) => {
      const [association, near, far] = [fresh("_s"), fresh("_a"), fresh("_a")];
      put(
        owner,
        node("ownedAttribute", { "xmi:id": near, name: `to${near}`, type: idOf(pick(classesIn(area))), association }),
        IN_CLASS,
      );
      const end = node("ownedEnd", { "xmi:id": far, name: `from${far}`, type: idOf(owner), association });
      area.children.push(
        node(
          "packagedElement",
          { "xmi:type": "uml:Association", "xmi:id": association, memberEnd: `${near} ${far}` },
          end,
        ),
      );
    }),
    generalise: onClass((special, { root, area, pick, fresh }) => {
      const general = pick(classesIn(area));
      if (!lineage(root, general).includes(special) && !generals(root, special).includes(general))
        put(special, node("generalization", { "xmi:id": fresh("_g"), general: idOf(general) }), IN_CLASS);
    }),
    bounds({ area, pick, fresh }) {
      const attribute = pick(tagged(area, "ownedAttribute"));
      const values = pick([
        [0, 1],
        [1, 1],
        [2, 5],
        [0, "*"],
        [3, "*"],
      ]);
      if (attribute?.children.length === 0)
        attribute.children = [
          ["lowerValue", "Integer"],
          ["upperValue", "UnlimitedNatural"],
        ].map(([tag, type]) => node(tag, { "xmi:type": `uml:Literal${type}`, "xmi:id": fresh("_v") }));
      attribute?.children.forEach((bound, at) => (bound.attributes.value = values[at] || undefined));
    },
    rename({ root, area, pick }) {
      const [element, name] = [
        pick([...classesIn(area), ...tagged(area, "ownedAttribute")]),
        pick(["Order", "Client", "code", "total"]),
      ];
      if (element && isFree(parentOf(root, element), name)) element.attributes.name = name;
    },
    moveAttribute: onClass((owner, { area, pick }) => {
      const moved = pick(tagged(area, "ownedAttribute").filter(({ attributes }) => !attributes.association));
      if (!moved || !isFree(owner, moved.attributes.name)) return;
      remove(area, (one) => one === moved);
      put(owner, moved, IN_CLASS);
    }),
    remove({ root, area, pick }) {
      const element = pick([...classesIn(area), ...tagged(area, "ownedAttribute|generalization")]);
      if (element) erase(root, element);
    },
  },
  judge(text) {
    const elements = [...walk(strictParse(text))];
    const byId = new Map(elements.map((one) => [idOf(one), one]));
    const childrenOf = (one, tag) => one.children.filter(({ name }) => name === tag);
    const above = (one, seen = new Set()) => {
      for (const { attributes } of one ? childrenOf(one, "generalization") : [])
        if (seen.size < seen.add(attributes.general).size) above(byId.get(attributes.general), seen);
      return seen;
    };
    return [
      ...repeated(elements.map(idOf)).map((id) => `the id ${id} twice`),
      ...elements.flatMap((one) => {
        const { type, general, association, memberEnd } = one.attributes;
        const ends = memberEnd?.split(" ") ?? [];
        const [lower, upper] = ["lowerValue", "upperValue"].map((tag) =>
          childrenOf(one, tag).map(({ attributes }) => Number(attributes.value ?? 0)),
        );
        return [
          ...[type, general, association, ...ends].flatMap((id) => (id && !byId.has(id) ? [`no ${id}`] : [])),
          ...repeated(one.children.flatMap(({ attributes }) => attributes.name ?? [])).map(
            (name) => `two members ${name}`,
          ),
          ...(above(one).has(idOf(one)) ? [`${idOf(one)} inherits from itself`] : []),
          ...(lower.length > 1 || upper.length > 1 || lower[0] > upper[0] ? [`the bounds of ${idOf(one)}`] : []),
          ...(one.attributes["xmi:type"] === "uml:Association" && ends.length < 2 ? [`${idOf(one)} lacks an end`] : []),
          ...ends.flatMap((id) =>
            byId.get(id)?.attributes.association === idOf(one) ? [] : [`${id} is no end of ${idOf(one)}`],
          ),
        ];
      }),
    ];
  },
};
