import { present } from "../../base/collections";
import type { Comparison } from "../../diff/types";
import type { Outcome } from "../../engine/outcome";
import type { Side } from "../../match/types";
import { documentOf } from "../../model/types";
import type { ResultPreview } from "../../protocol";
import { linesBetween } from "../line-diff";

const CONTEXT = 3;
const MAX_LINES = 2000;

/** What a save would change, line by line, in the files of the side that it writes to. */
export function resultPreview({ sides }: Comparison, { files, faults }: Outcome, target: Side): ResultPreview {
  const before = new Map(sides[target].root.children.map((node) => [present(node.file).path, documentOf(node).text]));
  const stays = new Set(files.map(({ origins }) => origins[target]));
  const changes = [
    ...files.map(({ path, text, origins: { [target]: old } }) => ({
      title: old === undefined ? `${path} (new)` : old === path ? path : `${old} → ${path}`,
      old: (old !== undefined && before.get(old)) || "",
      text,
      isChanged: old !== path,
    })),
    ...[...before].flatMap(([path, old]) =>
      stays.has(path) ? [] : [{ title: `${path} (removed)`, old, text: "", isChanged: true }],
    ),
  ].filter(({ old, text, isChanged }) => isChanged || old !== text);
  let room = MAX_LINES;
  const shown = changes.flatMap(({ title, old, text }) => {
    const lines = linesBetween(old, text, CONTEXT);
    const part = room > 0 ? [{ title, lines: lines.slice(0, room) }] : [];
    room -= lines.length;
    return part;
  });
  return { files: shown, omitted: Math.max(0, -room), problems: faults.slice(0, 50).map(({ problem }) => problem) };
}
