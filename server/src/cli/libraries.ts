// Loaded when first called, since loading it opens standard output, which a merge driver never needs.
import type Picocolors from "picocolors";

export const picocolors = (): typeof Picocolors => require("picocolors") as typeof Picocolors;
