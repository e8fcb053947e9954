// Few runs need this, so it is loaded when one does.
import type Picomatch from "picomatch";

export const picomatch = (): typeof Picomatch => require("picomatch") as typeof Picomatch;
