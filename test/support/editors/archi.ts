// Edits a model and its views as Archi does. The judge holds a view to its model.
import { strictParse, walk } from "../oracle";
import { all, node, own, parentOf, remove, repeated, tagged } from "./tree";

const idOf = (one) => one.attributes.id;
const ofType = (top, pattern) =>
  all(top).filter(({ attributes }) => new RegExp(pattern).test(attributes["xsi:type"] ?? ""));
const viewIn = (area) => ofType(area, "DiagramModel")[0];

/** Archi lists at each figure the lines that end there. */
function listLines(root) {
  const lines = tagged(root, "sourceConnection");
  for (const figure of tagged(root, "child"))
    figure.attributes.targetConnections = lines
      .filter(({ attributes }) => attributes.target === idOf(figure))
      .map(idOf)
      .join(" ");
}

function erase(root, element) {
  const gone = all(element).flatMap((one) => idOf(one) ?? []);
  const hangs = ({ attributes: { id, source, target, archimateElement, archimateRelationship } }) =>
    !gone.includes(id) && [source, target, archimateElement, archimateRelationship].some((one) => gone.includes(one));
  for (let next; (next = all(root).find(hangs));) gone.push(...all(next).flatMap((one) => idOf(one) ?? []));
  remove(root, (one) => gone.includes(idOf(one)));
  listLines(root);
}

export const archi = {
  start: () =>
    node(
      "archimate:model",
      {
        "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
        "xmlns:archimate": "http://www.archimatetool.com/archimate",
        name: "Bank",
        id: "id-m",
        version: "5.0.0",
      },
      ...["Front", "Back"].map((name) =>
        node(
          "folder",
          { name, id: `id-${name}` },
          node("element", { "xsi:type": "archimate:ArchimateDiagramModel", name, id: `id-${name}-view` }),
        ),
      ),
    ),
  areas: (root) => own(root, "folder"),
  building: ["add", "draw", "draw", "relate", "relate"],
  edits: {
    add: ({ area, pick, fresh }) =>
      area.children.push(
        node("element", {
          "xsi:type": "archimate:BusinessActor",
          name: pick(["Teller", "Clerk", "Auditor"]),
          id: fresh("id-e"),
        }),
      ),
    draw({ area, pick, fresh, number }) {
      const element = pick(ofType(area, "Actor"));
      const bounds = node("bounds", { x: number, y: number % 400, width: 120, height: 55 });
      if (element)
        viewIn(area).children.push(
          node(
            "child",
            { "xsi:type": "archimate:DiagramObject", id: fresh("id-f"), archimateElement: idOf(element) },
            bounds,
          ),
        );
    },
    relate({ root, area, pick, fresh }) {
      const [from, to] = [pick(tagged(area, "child")), pick(tagged(area, "child"))];
      if (from === to) return;
      const [source, target] = [from, to].map(({ attributes }) => attributes.archimateElement);
      const id = fresh("id-r");
      area.children.push(node("element", { "xsi:type": "archimate:AssociationRelationship", id, source, target }));
      from.children.push(
        node("sourceConnection", {
          "xsi:type": "archimate:Connection",
          id: fresh("id-c"),
          source: idOf(from),
          target: idOf(to),
          archimateRelationship: id,
        }),
      );
      listLines(root);
    },
    reconnect({ root, area, pick }) {
      const [line, to] = [pick(tagged(area, "sourceConnection")), pick(tagged(area, "child"))];
      if (!line || parentOf(root, line) === to) return;
      line.attributes.target = idOf(to);
      all(root).find((one) => idOf(one) === line.attributes.archimateRelationship).attributes.target =
        to.attributes.archimateElement;
      listLines(root);
    },
    bend({ area, pick, number }) {
      const line = pick(tagged(area, "sourceConnection"));
      if (line)
        line.children = Array.from({ length: number % 3 }, (_, at) =>
          node("bendpoint", { startX: number + at, endX: -number }),
        );
    },
    nudge: ({ area, pick, number }) => Object.assign(pick(tagged(area, "bounds"))?.attributes ?? {}, { x: number }),
    rename: ({ area, pick, number }) =>
      Object.assign(pick(ofType(area, "Actor"))?.attributes ?? {}, { name: `Actor ${number}` }),
    remove({ root, area, pick }) {
      const element = pick(ofType(area, "Actor|Relationship|DiagramObject|Connection"));
      if (element) erase(root, element);
    },
  },
  judge(text) {
    const elements = [...walk(strictParse(text))].filter(idOf);
    const at = (id) => elements.find((one) => idOf(one) === id)?.attributes;
    return [
      ...repeated(elements.map(idOf)).map((id) => `the id ${id} twice`),
      ...elements.flatMap(({ name, attributes, children }) => {
        const { id, source, target, archimateElement, archimateRelationship, targetConnections } = attributes;
        const incoming = targetConnections?.split(" ") ?? [];
        const relationship = at(archimateRelationship);
        const agrees = (end) => at(attributes[end])?.archimateElement === relationship?.[end];
        return [
          ...[source, target, archimateElement, archimateRelationship, ...incoming].flatMap((one) =>
            one && !at(one) ? [`no ${one}`] : [],
          ),
          ...incoming.flatMap((line) => (at(line)?.target === id ? [] : [`${line} does not end at ${id}`])),
          ...(name === "child" && children.filter((one) => one.name === "bounds").length !== 1
            ? [`the bounds of ${id}`]
            : []),
          ...(name === "sourceConnection" && !(agrees("source") && agrees("target"))
            ? [`${id} is not its relationship`]
            : []),
          ...(name === "sourceConnection" && !at(target)?.targetConnections?.split(" ").includes(id)
            ? [`${id} is not listed`]
            : []),
        ];
      }),
    ];
  },
};
