// Keeps a root in the file of the element that it belongs to, as a stereotype application must be.
import type { Mutable } from "../../base/collections";
import { VERSIONS, type Match, type Matching } from "../../match/types";
import { elementsAt } from "../../model/feature-paths";
import { companionFeatureOf } from "../../model/folders";
import { fileOf, isWrapper } from "../../model/types";
import type { Merged } from "../tree";

/** Where one side moved an element to another file, what the other side added for it goes along. */
export function moveCompanions(matching: Matching, files: readonly Merged[]): void {
  const wrappers = new Map<Match, Mutable<Merged>>();
  for (const { match, children } of files.length > 1 ? files : []) {
    const wrapper = children.find(({ template }) => isWrapper(template));
    if (wrapper) wrappers.set(match, wrapper);
  }
  for (const [file, wrapper] of wrappers) {
    for (const root of wrapper.children) {
      const feature = root.match.base ? undefined : companionFeatureOf(root.template);
      const [subject] = feature ? elementsAt(root.template, feature.local) : [];
      if (!subject || subject.file !== root.template.file) continue;
      const match = matching.of(subject);
      const elsewhere = VERSIONS.flatMap((version) => match[version] ?? [])
        .map((node) => matching.of(fileOf(node)))
        .filter((other) => other !== file);
      const home = elsewhere.map((other) => wrappers.get(other)).find((other) => other && holds(other, match));
      if (!home) continue;
      wrapper.children = wrapper.children.filter((other) => other !== root);
      home.children = [...home.children, root];
      (root as Mutable<Merged>).parent = home;
    }
  }
}

/** What has moved is in no skipped subtree. */
function holds(node: Merged, match: Match): boolean {
  return node.match === match || (!node.template.isSkipped && node.children.some((child) => holds(child, match)));
}
