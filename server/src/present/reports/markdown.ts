import type { Block, Item } from "./blocks";
import { MAX_DIFF_LINES } from "./listing";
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
    case "changes":
      return block.items.map(itemText).join("\n");
    case "fold":
      return folded(block.title, blockText({ kind: "list", items: block.items }));
    case "picture":
      return "";
    case "table":
      return [
        row(block.head.map(escaped)),
        row(block.head.map(() => "---")),
        ...block.rows.map((cells) => row(cells.map(escaped))),
      ].join("\n");
  }
}

/** The title is ours, and holds no model text. */
function folded(title: string, content: string): string {
  return `<details><summary>${title}</summary>\n\n${content}\n\n</details>`;
}

function itemText({ text, lines }: Item): string {
  if (!lines) return `- ${escaped(text)}`;
  const code = lines.map(({ sign, text: line }) => `${sign} ${printable(line.replaceAll("\t", "  "))}`.trimEnd());
  // No line of the text can close a fence that is longer than all its own.
  const fence = (code.join("\n").match(/`{3,}/g) ?? []).reduce(
    (long, run) => (run.length < long.length ? long : `${run}\``),
    "```",
  );
  const diff = [`${fence}diff`, ...code, fence].join("\n");
  const body = lines.length > MAX_DIFF_LINES ? folded("The lines", diff) : diff;
  return `- ${escaped(text)}\n${body.replace(/^(?=.)/gm, "  ")}\n`;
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
