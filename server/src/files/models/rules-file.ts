import { existsSync } from "node:fs";
import { applyEdits, modify } from "jsonc-parser";
import { rulesSchema } from "../../knowledge/rules";
import { parseJson } from "../../syntax/json/read";
import { readText, writeBytes } from "../disk";

/** Appends `map` and `distinct` rules to a rules file, which need not exist. Its comments and layout stay. */
export function addPairRules(
  path: string,
  pairs: readonly { kind: "map" | "distinct"; old: string; new: string }[],
): void {
  const known = existsSync(path) ? readText(path) : undefined;
  const [, mark = "", start = ""] = /^(\uFEFF?)([^]*)$/.exec(known ?? '{\n  "version": 1\n}\n') ?? [];
  const indent = /^[ \t]+(?=")/m.exec(start)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length };
  let text = start;
  for (const { kind, ...rule } of pairs) {
    const edit = (at: (string | number)[], value: unknown): string =>
      applyEdits(text, modify(text, at, value, { formattingOptions }));
    // An earlier rule that says the opposite would still hold.
    const other = kind === "map" ? "distinct" : "map";
    const rival =
      parseJson(path, text, rulesSchema())[other]?.findIndex((one) => one.old === rule.old && one.new === rule.new) ??
      -1;
    if (rival >= 0) text = edit([other, rival], undefined);
    text = edit([kind, -1], rule);
  }
  writeBytes(path, mark + text);
}
