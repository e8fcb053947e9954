import type { Block, Item } from "./blocks";
import { PICTURE_STYLE, pictureHtml } from "./html-pictures";
import { tagged } from "./html-text";

const STYLE = `:root { color-scheme: light dark; font: 15px/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word }
h1 { font-size: 1.5rem } h2 { font-size: 1.2rem; margin-top: 2rem; border-bottom: 1px solid #8886 } h3 { font-size: 1rem; margin-bottom: .4rem }
table { border-collapse: collapse; table-layout: fixed; width: 100%; margin-bottom: .5rem }
th, td { border: 1px solid #8886; padding: .2rem .6rem; text-align: left; vertical-align: top; white-space: pre-wrap }
summary { cursor: pointer } li summary { list-style: none } li summary::after { content: " ▸"; opacity: .6 } li [open] summary::after { content: " ▾" }
pre { white-space: pre-wrap; margin: .3rem 0; font-size: .85rem } pre > * { display: block; text-decoration: none } pre del { background: #f552 } pre ins { background: #3b52 }
th:first-child { width: 24% } td:nth-child(2):not(:empty) { background: #f552 } td:nth-child(3):not(:empty) { background: #3b52 }`;

/** One page that needs nothing else, and whose policy lets nothing run or load. */
export function htmlOf(blocks: readonly Block[], title: string): string {
  return `<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
${tagged("title", title)}
<style>
${STYLE}
${PICTURE_STYLE}
</style>
${blocks.map(blockText).join("\n")}
</html>
`;
}

function blockText(block: Block): string {
  const row = (tag: string, cells: readonly string[]): string =>
    `<tr>${cells.map((cell) => tagged(tag, cell)).join("")}</tr>`;
  switch (block.kind) {
    case "heading":
      return tagged(`h${block.level}`, block.text);
    case "paragraph":
      return tagged("p", block.text);
    case "list":
      return ["<ul>", ...block.items.map((item) => tagged("li", item)), "</ul>"].join("\n");
    case "changes":
      return ["<ul>", ...block.items.map(itemText), "</ul>"].join("\n");
    case "fold":
      return folded(block.title, block.items);
    case "picture":
      return pictureHtml(block.panels);
    case "table":
      return ["<table>", row("th", block.head), ...block.rows.map((cells) => row("td", cells)), "</table>"].join("\n");
  }
}

function folded(title: string, items: readonly string[]): string {
  return `<details>${tagged("summary", title)}${blockText({ kind: "list", items })}</details>`;
}

function itemText(item: Item): string {
  const differences = item.differences();
  const tags = { "+": "ins", "-": "del", " ": "span", "…": "span" };
  const lines = item.lines?.map(({ sign, text }) => tagged(tags[sign], `${sign} ${text}`)).join("");
  const head = differences.length ? folded(item.text, differences) : tagged("span", item.text);
  return `<li>${head}${lines ? `<pre>${lines}</pre>` : ""}</li>`;
}
