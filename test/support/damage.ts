// Careless edits of any XML files, and the whole check as the judge of the partial one.
import { CHECKS, findFaults } from "../../server/src/checks/checks";
import { affectedIn } from "../../server/src/checks/partial/affected";
import { Counterparts } from "../../server/src/checks/partial/counterparts";
import { PARTS_LIKE } from "../../server/src/checks/partial/part";
import { readModels } from "../../server/src/model/read/read";
import { parseDocument } from "../../server/src/syntax/parse";

const parse = (path, text) => parseDocument(path, Buffer.from(text));
const below = (xml) => xml.children.filter(({ kind }) => kind === "element").flatMap((one) => [one, ...below(one)]);
const spliced = (text, { start, end }, now) => text.slice(0, start) + now + text.slice(end);
const valuesOf = (xml) => [
  ...xml.attributes.map(({ name, valueStart, end }) => ({ name, start: valueStart, end: end - 1 })),
  ...(xml.size === 1 && xml.text ? [{ name: xml.name, start: xml.contentStart, end: xml.contentEnd }] : []),
];

/** Each gets a text, one of its elements, another with the same tag, and a way to choose. */
const DAMAGES = {
  remove: (text, one) => spliced(text, one, ""),
  copy: (text, one, other) => spliced(text, { start: other.end, end: other.end }, text.slice(one.start, one.end)),
  copyAsNew: (text, one, other) =>
    spliced(
      text,
      { start: other.end, end: other.end },
      text.slice(one.start, one.end).replace(/[ :](uu|u)?id="/g, "$&new"),
    ),
  move(text, one, other) {
    const [copy, at] = [text.slice(one.start, one.end), { start: other.start, end: other.start }];
    if (other.start >= one.end) return spliced(spliced(text, at, copy), one, "");
    return other.start < one.start ? spliced(spliced(text, one, ""), at, copy) : text;
  },
  alter(text, one, _, pick) {
    const value = pick(valuesOf(one));
    return value ? spliced(text, { start: value.end, end: value.end }, "x") : text;
  },
  unset(text, one, _, pick) {
    const attribute = pick(one.attributes.filter(({ name }) => !name.startsWith("xmlns")));
    return attribute ? spliced(text, attribute, "") : text;
  },
  borrow(text, one, other, pick) {
    const theirs = pick(valuesOf(other));
    const own = valuesOf(one).find(({ name }) => name === theirs?.name);
    if (own) return spliced(text, own, text.slice(theirs.start, theirs.end));
    const [attribute, end] = [
      other.attributes.find(({ name }) => name === theirs?.name),
      one.start + 1 + one.name.length,
    ];
    return attribute ? spliced(text, { start: end, end }, ` ${text.slice(attribute.start, attribute.end)}`) : text;
  },
};

export const KINDS = [...Object.keys(DAMAGES), "borrow", "borrow", "removeFile"];

/** A step has a `kind`, and four numbers as its `picks`. */
export function damaged(files, steps) {
  const now = { ...files };
  for (const { kind, picks } of steps) {
    let turn = 0;
    const pick = (items) => items[picks[turn++] % items.length];
    const path = pick(Object.keys(now));
    const { root, text } = parse(path, now[path]);
    const all = below(root);
    const one = pick(all);
    if (kind === "removeFile" && Object.keys(now).length > 1) Reflect.deleteProperty(now, path);
    else if (one && DAMAGES[kind])
      now[path] = DAMAGES[kind](text, one, pick(all.filter(({ name }) => name === one.name)), pick);
  }
  return now;
}

/** What the whole check finds new in `after`, and what the partial check does. */
export function newFaults(before, after) {
  const [old, now] = [before, after].map((files) =>
    Object.entries(files).map(([path, text]) => ({ path, document: parse(path, text) })),
  );
  const { readAlike } = readModels([old, now], { uris: {} });
  const found = (onDemand) => {
    const [earlier, later] = [old, now].map((files) => readAlike(files, onDemand));
    const counterparts = new Counterparts(earlier.root, later.root);
    const partFor = onDemand ? affectedIn(later, earlier).partFor : () => later;
    const faults = CHECKS.flatMap((check) => findFaults(partFor(check), undefined, [check]));
    const known = (
      onDemand ? PARTS_LIKE.map((like) => like(earlier, faults, (node) => counterparts.of(node))) : [earlier]
    ).flatMap((part) => findFaults(part));
    const keyOf = ({ check, subject }, about) =>
      `${check} ${subject} ${about ? about.index - later.root.index : about}`;
    const keys = new Set(known.map((fault) => keyOf(fault, fault.about && (counterparts.of(fault.about) ?? null))));
    const fresh = faults.map((fault) => keyOf(fault, fault.about)).filter((key) => !keys.has(key));
    return { faults: [...new Set(fresh)].sort(), checked: partFor(CHECKS[0]).nodes.length };
  };
  return { whole: found(false), partial: found(true) };
}
