// Few files need these, so they are loaded when one does.
import type * as Fflate from "fflate";
import type Iconv from "iconv-lite";

export const iconv = (): typeof Iconv => require("iconv-lite") as typeof Iconv;
export const fflate = (): typeof Fflate => require("fflate") as typeof Fflate;
