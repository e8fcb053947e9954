// Where a change is, as a heading.
import { subjectOf } from "../../diff/subject";
import { short } from "../../base/words";
import { captionOf } from "../../model/captions";
import type { ModelNode } from "../../model/types";
import { looksGenerated } from "../../model/wording";
import type { Change } from "./types";

/** Empty where one file is compared. */
export function fileOfChange({ gestures }: Change): string {
  return tellingPath(subjectOf(gestures[0].lead));
}

/** The captions from the root down to a node, after its file where there are several. */
export function spokenPath(node: ModelNode): string {
  const captions: string[] = [];
  for (
    let step: ModelNode | undefined = node;
    step?.kind === "element" && !step.file?.document.plain;
    step = step.parent
  )
    captions.unshift(short(captionOf(step)));
  return [tellingPath(node), captions.filter(Boolean).join("/")].filter(Boolean).join(": ");
}

/** The path of a node's file, up to the first part that is a generated id. */
export function tellingPath({ file }: ModelNode): string {
  const parts = file?.inSet ? file.path.split("/") : [];
  const at = parts.findIndex(
    (part) => looksGenerated(part.replace(/\.\w+$/, "").replace(/^[A-Za-z]+_/, "")) || looksGenerated(part),
  );
  return at < 0 ? parts.join("/") : parts.slice(0, at).join("/") || "model";
}
