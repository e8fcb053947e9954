import type { Block } from "./document";
import { printable } from "./text";

export function markdownOf(blocks: readonly Block[]): string {
  return `${blocks.map(blockText).join("\n\n")}\n`;
}

function blockText(block: Block): string {
  const row = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  switch (block.kind) {
    case "heading":
      return `${"#".repeat(block.level)} ${escaped(block.text)}`;
    case "paragraph":
      return escaped(block.text);
    case "list":
      return block.items.map((item) => `- ${escaped(item)}`).join("\n");
    case "table":
      return [
        row(block.head),
        row(block.head.map(() => "---")),
        ...block.rows.map((cells) => row(cells.map(escaped))),
      ].join("\n");
  }
}

/**
 * A forge also makes links of mentions, issue numbers, emoji codes and bare addresses, after it has read the escapes.
 * An empty comment cuts those in two.
 */
function escaped(text: string): string {
  return text
    .split(/\r\n?|\n/)
    .map((line) =>
      printable(line.replaceAll("\t", " "))
        .replace(/[\\`*_[\]<>&|~#$!]|^[-+]|(?<=^\d+)[.)]/g, "\\$&")
        .replace(/@(?=\w)|#(?=\d)|:(?=[\w/+-])|www(?=\.)/gi, "$&<!-- -->"),
    )
    .join("<br>");
}
