// A small XML tree, which the stand-ins for the native editors change and write.

export const node = (tag, attributes = {}, ...children) => ({ tag, attributes, children, text: undefined });
export const leaf = (tag, text, attributes = {}) => ({ ...node(tag, attributes), text });

export const all = (top) => [top, ...top.children.flatMap(all)];
export const tagged = (top, pattern) => all(top).filter(({ tag }) => new RegExp(`^(${pattern})$`).test(tag));
export const own = (parent, tag) => parent.children.filter((child) => child.tag === tag);
export const parentOf = (root, child) => all(root).find(({ children }) => children.includes(child));

export function remove(root, isGone) {
  for (const parent of all(root)) parent.children = parent.children.filter((child) => !isGone(child));
}

/** Puts a child after those that the order of tags puts before it. */
export function put(parent, child, order) {
  const rank = ({ tag }) => order.findIndex((pattern) => new RegExp(`^(${pattern})$`).test(tag));
  parent.children.splice(parent.children.findLastIndex((other) => rank(other) <= rank(child)) + 1, 0, child);
  return child;
}

const escape = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");

export function toXml(root) {
  const write = ({ tag, attributes, children, text }, indent) => {
    const given = Object.entries(attributes).filter(([, value]) => value !== undefined && value !== "");
    const open = `${indent}<${tag}${given.map(([name, value]) => ` ${name}="${escape(value)}"`).join("")}`;
    if (text !== undefined) return `${open}>${escape(text)}</${tag}>\n`;
    const inner = children.map((child) => write(child, `${indent}  `)).join("");
    return inner ? `${open}>\n${inner}${indent}</${tag}>\n` : `${open} />\n`;
  };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${write(root, "")}`;
}

export const repeated = (items) => items.filter((item, at) => items.indexOf(item) !== at);
