import type { JSX } from "preact";
import type { DifferenceRow } from "../../server/src/protocol";
import { Icon } from "./toolkit";

/** Formats name their classes alike, so the words in a name choose its icon. The first that fits wins. */
const TYPE_ICONS: readonly (readonly [RegExp, string])[] = [
  [/^file$/i, "file"],
  [/pkg$|analysis$|architecture$/i, "symbol-namespace"],
  [/diagram|view$|shape|bounds|plane/i, "type-hierarchy-sub"],
  [/annotation|comment|note|documentation/i, "note"],
  [/literal/i, "symbol-enum-member"],
  [/enum/i, "symbol-enum"],
  [/generalization/i, "type-hierarchy-super"],
  [/reference|relation|association|flow$|connect|edge|link|transition|exchange$|dependency/i, "arrow-right"],
  [/attribute|property|field|feature|column/i, "symbol-field"],
  [/operation|function|task|action|activity|command|service/i, "symbol-method"],
  [/parameter|variable/i, "symbol-variable"],
  [/interface|port$/i, "symbol-interface"],
  [/event|trigger|signal/i, "symbol-event"],
  [/package|folder|model$|definitions|process$|namespace/i, "symbol-namespace"],
  [/class|entity|component|catalog|document|type$/i, "symbol-class"],
  [/detail|entry/i, "symbol-key"],
];

export function TypeIcon({ type }: { readonly type: string }): JSX.Element {
  return <Icon name={TYPE_ICONS.find(([pattern]) => pattern.test(type))?.[1] ?? "primitive-square"} />;
}

const CHANGE_ICONS = { add: "diff-added", delete: "diff-removed", change: "diff-modified", move: "diff-renamed" };

export function ChangeIcon({ change }: { readonly change: DifferenceRow["change"] }): JSX.Element {
  return (
    <span class={`kind ${change}`}>
      <Icon name={CHANGE_ICONS[change]} />
    </span>
  );
}
