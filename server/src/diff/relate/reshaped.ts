// In JSON, an object may become an array, or the other way round. Nothing in the one has a place in the other.
import { opposite, SIDES } from "../../match/types";
import { IS_LIST } from "../../syntax/json/document";
import type { Findings } from "../findings";
import { ownEdits } from "./requires";

export function tieReshaped(findings: Findings): void {
  for (const side of SIDES) {
    const [own, other] = [findings[side], findings[opposite(side)]];
    for (const match of own.edits.keys()) {
      const reshaping = own.editOf(match, IS_LIST);
      if (!reshaping) continue;
      const [within = [], against = []] = [own, other].map((one) => ownEdits(findings, one, match));
      for (const [difference] of within) findings.equate(reshaping, difference);
      if (other.editOf(match, IS_LIST)) continue;
      for (const [difference] of against) findings.conflict("type", [reshaping, difference]);
    }
  }
}
