import { setFlagsFromString } from "node:v8";
export function tuneV8(): void {
  for (const flag of process.env.FLAGS?.split(" ") ?? []) if (flag) setFlagsFromString(flag);
}
