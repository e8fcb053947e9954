// Generated models and edits. A model is plain data; a dialect writes it as XML and reads its references back.
import fc from "fast-check";
import { strictParse, walk } from "./oracle";

const WORDS = [
  "order",
  "price",
  "Товар",
  "a & b",
  'say "hi"',
  "x<y",
  "line one\nline two\nline three\nline four",
  "😀",
];
const NAMES = ["Alpha", "Bravo", "Cedar", "Delta", "Ember", "Fjord", "Grove", "Haven"];

const all = (node) => [node, ...node.children.flatMap(all)];
const parentOf = (root, node) => all(root).find(({ children }) => children.includes(node));
const pick = (items, number) => items[number % items.length];
const isTaken = (parent, name) => parent.children.some((child) => child.name === name);

function create(id, number) {
  return {
    id,
    name: `${pick(NAMES, number)}${id}`,
    type: pick(["Box", "Box", "Lid"], number),
    feature: pick(["items", "items", "parts"], number >> 2),
    size: undefined,
    note: undefined,
    tags: [],
    uses: [],
    main: undefined,
    comment: undefined,
    children: [],
  };
}

function insert(parent, node, number) {
  parent.children.splice(number % (parent.children.length + 1), 0, node);
}

function toggle(list, item, number) {
  if (list.includes(item)) list.splice(list.indexOf(item), 1);
  else list.splice(number % (list.length + 1), 0, item);
}

/** Each edit keeps the model sound. `node` and `other` are any two of its elements. */
const EDITS = {
  add: ({ node, number, fresh }) => insert(node, create(fresh(), number), number),
  remove: ({ root, node, nodes }) => {
    if (node === nodes[0]) return;
    const siblings = parentOf(root, node).children;
    siblings.splice(siblings.indexOf(node), 1);
    const gone = all(node).map(({ id }) => id);
    for (const one of all(root)) {
      one.uses = one.uses.filter((id) => !gone.includes(id));
      if (gone.includes(one.main)) one.main = undefined;
    }
  },
  move: ({ root, node, other, number, nodes }) => {
    const from = parentOf(root, node);
    if (node === nodes[0] || all(node).includes(other) || (other !== from && isTaken(other, node.name))) return;
    from.children.splice(from.children.indexOf(node), 1);
    insert(other, node, number);
  },
  reorder: ({ node, number }) => node.children.length && insert(node, node.children.shift(), number),
  refile: ({ node }) => (node.feature = node.feature === "items" ? "parts" : "items"),
  rename: ({ root, node, number }) => {
    const name = number % 2 ? `${node.name}x` : pick(NAMES, number >> 1);
    if (node !== root && !isTaken(parentOf(root, node), name)) node.name = name;
  },
  retype: ({ node }) => (node.type = node.type === "Box" ? "Lid" : "Box"),
  size: ({ node, number }) => (node.size = number % 4 ? String(number) : undefined),
  note: ({ node, number }) =>
    (node.note = node.note?.includes("\n")
      ? node.note.replace(pick(["one", "four"], number), `n${number}`)
      : pick(WORDS, number)),
  tag: ({ node, number }) => toggle(node.tags, pick(["red", "green", "blue"], number), number >> 2),
  use: ({ node, other, number }) => toggle(node.uses, other.id, number),
  shuffle: ({ node }) => node.uses.reverse(),
  main: ({ node, other, number }) => (node.main = number % 5 ? other.id : undefined),
  comment: ({ node, number }) => (node.comment = number % 3 ? ` remark ${number} ` : undefined),
};

// `RUNS=20000 SEED=7 npm test` searches further.
const settings = { seed: Number(process.env.SEED ?? 20261220), numRuns: Number(process.env.RUNS ?? 300) };
export const holds = (arbitrary, law) => fc.assert(fc.property(arbitrary, law), settings);

const edit = (kinds) =>
  fc.record({ kind: fc.constantFrom(...kinds), at: fc.nat(999), to: fc.nat(999), number: fc.nat(999) });
export const edits = fc.array(edit(Object.keys(EDITS)), { maxLength: 10, size: "max" });

/** New elements get ids that start with `label`. With `within`, only the subtree at that id is edited or referred to. */
export function edited(model, steps, label, within?) {
  const root = structuredClone(model);
  let count = 0;
  for (const { kind, at, to, number } of steps) {
    const nodes = all(all(root).find(({ id }) => id === within) ?? root);
    const node = pick(nodes, at);
    if (within && node === nodes[0] && ["refile", "rename", "comment"].includes(kind)) continue;
    EDITS[kind]({ root, nodes, node, other: pick(nodes, to), number, fresh: () => `${label}${count++}` });
  }
  return root;
}

export const models = fc
  .tuple(
    fc.array(edit(["add"]), { minLength: 2, maxLength: 14 }),
    fc.array(edit(["size", "note", "tag", "use", "use", "main", "comment"]), { maxLength: 20 }),
  )
  .map(([shape, content]) => edited(create("r", 0), [...shape, ...content], "n"));

/** A root with two halves that have nothing to do with each other. */
export const halves = fc.tuple(models, models).map((pair) => {
  const [left, right] = pair.map((model, at) => {
    const copy = structuredClone(model);
    const own = (id) => id && `${"LR"[at]}${id}`;
    for (const node of all(copy))
      Object.assign(node, { id: own(node.id), name: own(node.name), main: own(node.main), uses: node.uses.map(own) });
    return copy;
  });
  return { ...create("r", 0), children: [left, right] };
});

export const styles = fc.record({
  dialect: fc.constantFrom("ids", "positions", "names"),
  indent: fc.constantFrom("  ", "\t", "    "),
  lineEnd: fc.constantFrom("\n", "\r\n"),
  wrap: fc.boolean(),
  compact: fc.constantFrom(false, false, false, true),
});

const escape = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;").replaceAll("\n", "&#xA;");

export function toXml(root, { dialect, indent, lineEnd, wrap, compact }) {
  const paths = new Map();
  const visit = (node, path) => {
    paths.set(node.id, path);
    for (const child of node.children) {
      const rank = node.children.filter(({ feature }) => feature === child.feature).indexOf(child);
      visit(child, `${path}/${dialect === "names" ? child.name : `@${child.feature}.${rank}`}`);
    }
  };
  visit(root, "#/");
  const refer = (id) => (dialect === "ids" ? `_${id}` : paths.get(id));
  const line = (depth) => (compact ? "" : lineEnd + indent.repeat(depth));

  const write = (node, depth) => {
    const tag = depth ? node.feature : "m:Root";
    const attributes = Object.entries({
      ...(depth ? { "xsi:type": `m:${node.type}` } : NAMESPACES),
      "xmi:id": dialect === "ids" ? `_${node.id}` : undefined,
      name: node.name,
      size: node.size,
      note: node.note,
      uses: node.uses.map(refer).join(" ") || undefined,
      main: node.main && refer(node.main),
    }).filter(([, value]) => value !== undefined);
    const written = attributes.map(
      ([name, value], at) => `${wrap && !compact && at % 3 === 2 ? line(depth + 2) : " "}${name}="${escape(value)}"`,
    );
    const children = [
      ...node.tags.map((text) => `<tags>${text}</tags>`),
      ...["items", "parts"].flatMap((feature) =>
        node.children
          .filter((child) => child.feature === feature)
          .flatMap((child) => [...(child.comment ? [`<!--${child.comment}-->`] : []), write(child, depth + 1)]),
      ),
    ];
    const content = children.map((child) => line(depth + 1) + child).join("");
    return `<${tag}${written.join("")}${content ? `>${content}${line(depth)}</${tag}>` : "/>"}`;
  };
  return `<?xml version="1.0" encoding="UTF-8"?>${lineEnd}${write(root, 0)}${lineEnd}`;
}

const NAMESPACES = {
  "xmlns:xmi": "http://www.omg.org/XMI",
  "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
  "xmlns:m": "http://example.org/boxes",
};

/** What is wrong with a written model: dangling references, and duplicate ids or, without ids, names. */
export function flaws(text) {
  const root = strictParse(text);
  const elements = [...walk(root)];
  const ids = elements.flatMap(({ attributes }) => attributes["xmi:id"] ?? []);
  const step = (element, segment) => {
    const [, isFeature, word, rank = 0] = /^(@?)(\w+)(?:\.(\d+))?$/.exec(segment);
    return element?.children.filter(({ name, attributes }) => (isFeature ? name : attributes.name) === word)[rank];
  };
  const resolves = (word) => (word.startsWith("#") ? word.split("/").slice(2).reduce(step, root) : ids.includes(word));
  const references = elements.flatMap(({ attributes: { uses, main } }) => [
    ...(uses?.split(" ") ?? []),
    ...(main?.split(" ") ?? []),
  ]);
  const repeated = (items) => items.filter((item, at) => items.indexOf(item) !== at);
  const names = ids.length
    ? []
    : elements.flatMap(({ children }) =>
        repeated(children.flatMap(({ name, attributes }) => (attributes.name ? `${name} ${attributes.name}` : []))),
      );
  return [
    ...references.filter((word) => !resolves(word)).map((word) => `dangling ${word}`),
    ...[...repeated(ids), ...names].map((one) => `duplicate ${one}`),
  ];
}
