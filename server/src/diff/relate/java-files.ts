// A Java file is named after its type and lies in the folder of its package, so those change together.
import { baseName } from "../../base/paths";
import { slotOf } from "../../model/types";
import type { Findings } from "../findings";

export function tieJavaFiles(findings: Findings): void {
  for (const own of [findings.ours, findings.theirs]) {
    for (const [match, rename] of own.renames) {
      const { file, children = [] } = match[own.side] ?? {};
      if (file?.document.syntax !== "java") continue;
      for (const node of children[0]?.children ?? []) {
        const givesPath =
          node.feature.name === "package" || `${slotOf(node, "name")?.text ?? ""}.java` === baseName(file.path);
        if (givesPath) findings.equate(rename, own.editOf(findings.matched.matching.of(node), "name"));
      }
    }
  }
}
