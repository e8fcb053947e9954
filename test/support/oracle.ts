// Judges XML with a strict parser and none of the product's code.
import { SaxesParser } from "saxes";

export function strictParse(text) {
  const top = { children: [], text: "" };
  const stack = [top];
  const parser = new SaxesParser({ xmlns: true });
  parser.on("opentag", ({ name, uri, local, attributes }) => {
    const own = Object.values(attributes).filter((one) => one.name !== "xmlns" && one.prefix !== "xmlns");
    const element = {
      name,
      tag: `{${uri}}${local}`,
      attributes: Object.fromEntries(own.map((one) => [one.name, one.value])),
      children: [],
      comments: [],
      text: "",
    };
    stack.at(-1).children.push(element);
    stack.push(element);
  });
  parser.on("closetag", () => stack.pop());
  parser.on("comment", (comment) => stack.at(-1).comments?.push(comment));
  for (const event of ["text", "cdata"]) parser.on(event, (chunk) => (stack.at(-1).text += chunk));
  parser.write(text).close();
  return top.children[0];
}

/** Without formatting, and without the interleaving of different features. */
export function canonical(text) {
  if (/^\s*[{[]/.test(text)) return JSON.parse(text);
  const reduce = ({ tag, attributes, children, comments, text }) => ({
    tag,
    attributes,
    comments,
    text: text.trim(),
    children: children.map(reduce).sort((a, b) => a.tag.localeCompare(b.tag)),
  });
  return reduce(strictParse(text));
}

export function* walk(element) {
  yield element;
  for (const child of element.children) yield* walk(child);
}
