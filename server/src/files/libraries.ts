// Few runs need these, so they are loaded when one does.
import type Ignore from "ignore";
import type Picomatch from "picomatch";

export const picomatch = (): typeof Picomatch => require("picomatch") as typeof Picomatch;
export const ignore = (): typeof Ignore => require("ignore") as typeof Ignore;
