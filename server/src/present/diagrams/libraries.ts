// Only a diagram without coordinates needs a layout, so this is loaded when one does.
import type * as Dagre from "@dagrejs/dagre";

export const dagre = (): typeof Dagre => require("@dagrejs/dagre") as typeof Dagre;
