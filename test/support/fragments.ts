import { posix } from "node:path";
import fc from "fast-check";
import { outcomeOf } from "../../server/src/engine/outcome";
import { entryOf } from "../../server/src/files/entry";
import { compareSets, entriesOf } from "../../server/src/files/models/sets";
import { openConflicts, prefer } from "../../server/src/merge/decisions";
import { proposed } from "../../server/src/merge/mergers";
import { strictParse } from "./oracle";

const NAMESPACES =
  'xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:m="http://example.org/boxes"';
const PLACES = ["", "", "parts/", "deep/er/"];
const all = (node) => [node, ...node.children.flatMap(all)];

export const cuts = fc.array(fc.record({ at: fc.nat(999), place: fc.nat(PLACES.length) }), { maxLength: 3 });

/** The file of each element that is a root, by its id. A cut past the last place folds a fragment back. */
export function cutInto(model, steps, known = { [model.id]: "main.xmi" }) {
  const homes = { ...known };
  for (const { at, place } of steps) {
    const { id } = all(model)[at % all(model).length];
    if (place < PLACES.length) homes[id] = `${PLACES[place]}${id}${place}.xmi`;
    else if (id !== model.id) delete homes[id];
  }
  return homes;
}

/** As EMF writes them: a reference is an attribute, unless one of its targets is in another file. */
export function toFiles(root, homes) {
  const fileOf = new Map();
  const place = (node, outer) => {
    fileOf.set(node.id, homes[node.id] ?? outer);
    for (const child of node.children) place(child, fileOf.get(node.id));
  };
  place(root);
  const write = (node, depth) => {
    const own = fileOf.get(node.id);
    const href = (id) => `${fileOf.get(id) === own ? "" : posix.relative(posix.dirname(own), fileOf.get(id))}#_${id}`;
    const references = Object.entries({ uses: node.uses, main: node.main ? [node.main] : [] }).filter(
      ([, ids]) => ids.length,
    );
    const isLocal = ([, ids]) => ids.every((id) => fileOf.get(id) === own);
    const attributes = [
      depth ? `xsi:type="m:${node.type}"` : NAMESPACES,
      `xmi:id="_${node.id}" name="${node.name}"`,
      ...(node.size ? [`size="${node.size}"`] : []),
      ...references.filter(isLocal).map(([name, ids]) => `${name}="${ids.map((id) => `_${id}`).join(" ")}"`),
    ];
    const children = [
      ...references
        .filter((one) => !isLocal(one))
        .flatMap(([name, ids]) => ids.map((id) => `<${name} href="${href(id)}"/>`)),
      ...["items", "parts"]
        .flatMap((feature) => node.children.filter((child) => child.feature === feature))
        .map((child) => (homes[child.id] ? `<${child.feature} href="${href(child.id)}"/>` : write(child, depth + 1))),
    ];
    const [tag, line] = [depth ? node.feature : `m:${node.type}`, (level) => `\n${"  ".repeat(level)}`];
    const content = children.map((child) => line(depth + 1) + child).join("");
    return `<${tag} ${attributes.join(" ")}${content ? `>${content}${line(depth)}</${tag}>` : "/>"}`;
  };
  const roots = all(root).filter(({ id }) => homes[id]);
  return Object.fromEntries(
    roots.map((node) => [homes[node.id], `<?xml version="1.0" encoding="UTF-8"?>\n${write(node, 0)}\n`]),
  );
}

/** Each element by its id, with its file, its values and the ids that it refers to. Throws on a link that leads nowhere. */
export function readSet(files) {
  const found = {};
  const links = [];
  const visit = (element, file) => {
    const { "xmi:id": id, name, size, "xsi:type": type = element.name, ...rest } = element.attributes;
    if (found[id]) throw new Error(`${id} is there twice`);
    const own = (found[id] = { file, name, size, type, uses: [], main: [], items: [], parts: [] });
    const link = (feature, text) => {
      const [path, target] = text.includes("#") ? text.split("#") : ["", text];
      links.push({ text, target, file: path ? posix.join(posix.dirname(file), path) : file });
      own[feature].push(target);
    };
    for (const feature of ["uses", "main"])
      for (const word of rest[feature]?.split(" ") ?? []) if (!/^m:\w+$/.test(word)) link(feature, word);
    for (const child of element.children) {
      if (child.attributes.href) link(child.name, child.attributes.href);
      else own[child.name].push(visit(child, file));
    }
    return id;
  };
  for (const [file, text] of Object.entries(files)) visit(strictParse(text), file);
  for (const { text, target, file } of links)
    if (found[target]?.file !== file) throw new Error(`${text} leads nowhere`);
  return found;
}

export function openFiles(versions, options = {}) {
  const snapshotOf = ([name, files]) => [
    name,
    {
      folder: "/no/such/folder",
      nameOf: (path) => `${name}/${path}`,
      entries: new Map(Object.entries(files).map(([path, text]) => [path, entryOf(Buffer.from(text))])),
    },
  ];
  const set = compareSets(Object.fromEntries(Object.entries(versions).map(snapshotOf)), options);
  const filesAfter = (decisions, how?) =>
    Object.fromEntries(
      [...entriesOf(set, outcomeOf(set.comparison, decisions, how))].map(([path, entry]) => [
        path,
        Buffer.from(entry.read()).toString(),
      ]),
    );
  return { ...set, filesAfter };
}

export function mergedFiles(base, ours, theirs, options?) {
  const { comparison, filesAfter } = openFiles({ base, ours, theirs }, options);
  const start = proposed(comparison);
  return {
    causes: openConflicts(comparison, start).map(({ cause }) => cause),
    files: filesAfter(start),
    preferring: (side) => filesAfter(prefer(comparison, start, side)),
  };
}
