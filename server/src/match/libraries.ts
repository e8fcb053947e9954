// Few comparisons score any pair, so this is loaded when one does.
import type * as Lru from "lru-cache";

export const lru = (): typeof Lru => require("lru-cache") as typeof Lru;
