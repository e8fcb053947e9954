import { lazily, obtain, present, type Mutable } from "../../base/collections";
import { commonSubsequence } from "../../base/sequence";
import { spanOf } from "../../checks/spans";
import { featureIn } from "../../diff/detect/classify";
import { subjectOf } from "../../diff/subject";
import type { Comparison, Conflict } from "../../diff/types";
import { anyNode, SIDES, VERSIONS, type Match, type Version } from "../../match/types";
import { isTypeable } from "../../merge/decisions";
import { captionOf, spokenItem } from "../../model/captions";
import { diagramOf } from "../../model/diagrams";
import { pathOf, typeLabelOf } from "../../model/names";
import { fileOf, slotOf, type ModelNode, type Slot, type Value } from "../../model/types";
import { wordFor } from "../../model/wording";
import type { ConflictRow, Detail, DifferenceRow, Segment, VersionRow } from "../../protocol";
import { LineIndex } from "../../syntax/lines";
import type { XmlDocument } from "../../syntax/xml/tree";
import { comesOrGoes } from "../changes/echoes";
import { spokenPath } from "../changes/places";
import { diagramName } from "../changes/sentences";
import { lineDiffOf } from "../changes/texts";
import { propertiesOf } from "../properties";
import { describeChoice, elementOfConflict } from "../questions";
import { conflictsWithin } from "../scopes";
import { describe, describeReason } from "../sentences";
import { contentsOf } from "./contents";
import { correctionFor } from "./corrections";
import { groupOf } from "./list";
import { Review, type Subjects } from "./review";
import { groupRow, rowOf } from "./rows";

const MAX_TEXT = 20_000;
const MAX_PROPERTIES = 200;
const MAX_LINES = 500;
/** Of a long text, this much is kept on each side of a change. */
const CONTEXT = 160;

export function detailOf(review: Review, { element, difference, conflict, change }: Subjects): Detail {
  const { comparison, decisions } = review;
  const node = element.base ?? anyNode(element);
  const columns = comparison.threeWay ? VERSIONS : SIDES;
  const row = { key: (conflict ?? difference)?.id ?? "", depth: 0 };
  const versionsOf = (one: Conflict): VersionRow[] =>
    [...VERSIONS, ...(isTypeable(one) ? ["typed" as const] : [])].map(
      (version) => rowOf(review, { ...row, kind: "version", conflict: one, version }) as VersionRow,
    );
  const reasons = columns.flatMap((side) => {
    const reason = side === "base" || !element.base ? undefined : element[`${side}Reason`];
    return reason ? [{ side, text: describeReason(reason) + (reason.doubtful ? ", which is doubtful" : "") }] : [];
  });
  const isAlike = reasons.every(({ text }) => text === reasons[0]?.text);
  return {
    type: node.file?.document.plain ? "file" : typeLabelOf(node),
    label: captionOf(node).slice(0, MAX_TEXT),
    path: spokenPath(node).slice(0, MAX_TEXT),
    element: `e${element.index}`,
    versions: columns.filter((version) => element[version]),
    reasons: isAlike
      ? reasons.slice(0, 1).map(({ text }) => text)
      : reasons.map(({ side, text }) => `${side === "ours" ? "Ours" : "Theirs"}: ${text}`),
    correction: correctionFor(comparison, element),
    properties: propertyRows(comparison, element, columns),
    ...(conflict
      ? {
          conflict: {
            ...(rowOf(review, { ...row, kind: "conflict", conflict }) as ConflictRow),
            versions: versionsOf(conflict),
          },
          choice: describeChoice(comparison, conflict),
          scopes: scopesOf(comparison, conflict),
        }
      : change
        ? {
            change: {
              row: groupRow(
                comparison,
                decisions,
                groupOf(
                  change,
                  change.differences.map((one) => ({ difference: one })),
                ),
                false,
              ),
              differences: [change.id],
            },
          }
        : difference && { difference: rowOf(review, { ...row, kind: "difference", difference }) as DifferenceRow }),
    lines: difference && !conflict ? lineDiffOf(difference)?.slice(0, MAX_LINES) : undefined,
    contents: difference && comesOrGoes(difference) ? contentsOf(subjectOf(difference)) : undefined,
    folded: difference?.folded?.slice(0, MAX_PROPERTIES).map((one) => describe(comparison, one).sentence),
  };
}

function scopesOf(comparison: Comparison, conflict: Conflict): Detail["scopes"] {
  const node = elementOfConflict(conflict);
  const diagram = diagramOf(node);
  const around: [string, ModelNode][] = [];
  for (let step = node as ModelNode | undefined; step?.kind === "element"; step = step.parent)
    if (step === diagram) around.push([diagramName(step), step]);
    else if (step.hasName && step.parent?.kind === "element") around.push([captionOf(step), step]);
  if (node.file?.inSet) around.push([node.file.path, fileOf(node)]);
  const real = comparison.conflicts.filter(({ kind }) => kind === "real");
  const scopes = [
    ...around.map(([label, top]) => ({ label, conflicts: conflictsWithin(comparison, [comparison.matching.of(top)]) })),
    { label: "the whole merge", conflicts: real },
  ].map(({ label, conflicts }) => ({
    label,
    conflicts: conflicts.filter((one) => !one.settled === !conflict.settled).map(({ id }) => id),
  }));
  return scopes.filter(
    ({ conflicts }, at) => conflicts.length > (scopes[at - 1]?.conflicts.length ?? 1) && conflicts.length > 1,
  );
}

/** The changed ones first. */
function propertyRows(
  { threeWay, matching }: Comparison,
  element: Match,
  columns: readonly Version[],
): Detail["properties"] {
  const labels = new Map<string, string>();
  const tableOf = (
    show: (value: Value, holder: ModelNode, slot: Slot) => string,
  ): Map<string, Partial<Record<Version, string>>> => {
    const texts = new Map<string, Partial<Record<Version, string>>>();
    for (const version of VERSIONS) {
      const node = element[version];
      for (const { feature, values } of node ? propertiesOf(node, show) : []) {
        labels.set(feature.label, wordFor(feature) || feature.label);
        obtain(texts, feature.label, (): Partial<Record<Version, string>> => ({}))[version] = values.join(", ");
      }
    }
    return texts;
  };
  const table = tableOf((value, holder, slot) => spokenItem(holder, slot, value));
  const variants = (texts = {}): number => new Set(Object.values(texts)).size;
  // Two targets with one name are told apart by their paths.
  const paths = lazily(() => tableOf(({ target, text }) => (target ? pathOf(target) : text)));
  for (const [name, targets] of tableOf(({ target, text }) => (target ? `${matching.of(target).index}` : text)))
    if (variants(targets) > variants(table.get(name))) table.set(name, present(paths().get(name)));
  const rows = [...table].slice(0, MAX_PROPERTIES).map(([name, texts]) => {
    const having = columns.filter((version) => element[version]);
    const againstOf = (version: Version): string[] => {
      const isOld = version === "base" || (!threeWay && version === "ours");
      const others = isOld || !element.base ? having.filter((other) => other !== version) : ["base" as const];
      return others.map((other) => texts[other] ?? "");
    };
    const changed = new Set(having.map((version) => texts[version])).size > 1;
    const values = having.flatMap((version) =>
      texts[version] === undefined ? [] : [[version, segmentsOf(texts[version], againstOf(version))] as const],
    );
    return { name, label: present(labels.get(name)), changed, values: Object.fromEntries(values) };
  });
  return rows.sort((a, b) => Number(b.changed) - Number(a.changed));
}

/** Cuts a text into runs, and marks the words that one of the others lacks. */
function segmentsOf(text: string, others: readonly string[]): Segment[] {
  const split = (whole: string): string[] => whole.match(/\p{Lu}?[\p{Ll}\p{M}]+|\p{L}+|\d+|\s+|[^]/gu) ?? [];
  const own = split(text);
  const kept = others
    .filter((other) => other !== text)
    .map((other) => new Set(commonSubsequence(own, split(other)).map(([at]) => at)));
  const runs: Mutable<Segment>[] = [];
  own.forEach((word, at) => {
    const changed = kept.some((common) => !common.has(at)) || undefined;
    const last = runs.at(-1);
    if (last && last.changed === changed) last.text += word;
    else runs.push({ text: word, changed });
  });
  let room = MAX_TEXT;
  return runs.flatMap((run) => {
    const isLong = !run.changed && runs.length > 1 && run.text.length > 3 * CONTEXT;
    const short = isLong ? `${run.text.slice(0, CONTEXT)} … ${run.text.slice(-CONTEXT)}` : run.text;
    const shown = room <= 0 ? [] : [{ ...run, text: short.length > room ? `${short.slice(0, room)}…` : short }];
    room -= short.length;
    return shown;
  });
}

/** Where a row is written: in the version that is asked for, or else in the one that changed it. */
export function placeInSource(
  { element, difference, version: own }: Subjects,
  wanted = own,
): { document: XmlDocument; line: number; character: number } | undefined {
  const edit = difference?.edits[0];
  const version = [wanted, difference?.side, ...VERSIONS.toReversed()].find((one) => one && element[one]);
  const node = version && (edit?.match[version] ?? element[version]);
  if (!node?.file) return undefined;
  const slot = edit && slotOf(node, featureIn(edit, present(difference).side).name);
  const { document } = node.file;
  return { document, ...new LineIndex(document.text).rangeOf(spanOf({ node, slot })).start };
}
