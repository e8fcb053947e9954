// A Java file is named after its type and lies in the folder of its package, so those change together.
import { groupBy } from "../../base/collections";
import { baseName } from "../../base/paths";
import { nameOf } from "../../model/references/java-scope";
import { isJava } from "../../model/references/java-types";
import { slotOf } from "../../model/types";
import type { Findings, SideFindings } from "../findings";

export function tieJavaFiles(findings: Findings): void {
  for (const own of [findings.ours, findings.theirs]) {
    tieNeighbours(findings, own);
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

/** Files that went from one package to another together name each other without imports, so none can go alone. */
function tieNeighbours(findings: Findings, own: SideFindings): void {
  const byMove = groupBy(own.edits.keys(), ({ base, [own.side]: now }) =>
    base && now && isJava(base) && base.feature.name === "package" ? `${nameOf(base)} ${nameOf(now)}` : undefined,
  );
  for (const declarations of byMove.values()) {
    const [first, ...others] = declarations.map((one) => own.editOf(one, "name"));
    for (const other of others) {
      findings.require(first, other);
      findings.require(other, first);
    }
  }
}
