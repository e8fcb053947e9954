// Few runs read Java, so its grammar is loaded when one does.
import type * as Java from "@lezer/java";

export const javaGrammar = (): typeof Java => require("@lezer/java") as typeof Java;
