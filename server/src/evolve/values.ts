import { misfit } from "../checks/conformance";
import type { MetaFeature } from "../knowledge/metamodel";

const BITS: Readonly<Record<string, number | undefined>> = { Byte: 8, Short: 16, Int: 32, Long: 64 };
const MAX_FLOAT = 3.4028235e38;

/** Whether EMF would read a text as a value of an attribute. */
export function canHoldText({ rule, typeName }: MetaFeature, text: string): boolean {
  if (misfit(rule, text) !== undefined) return false;
  const bits = BITS[/^E(Byte|Short|Int|Long)(eger)?(Object)?$/.exec(typeName)?.[1] ?? ""];
  if (bits && /^[+-]?\d+$/.test(text)) return BigInt.asIntN(bits, BigInt(text)) === BigInt(text);
  if (/^EFloat(Object)?$/.test(typeName)) return !Number.isFinite(Number(text)) || Math.abs(Number(text)) <= MAX_FLOAT;
  return typeName !== "EDate" || /^-?\d+-\d\d?-\d\d?/.test(text);
}
