// The repository's answer where both sides changed the same layout.
import type { LayoutChoice } from "../diff/types";
import { tryGit } from "./run";

/** `git install` sets it to `ours`. Set-ups without it ask. */
export const LAYOUT_SETTING = "merge.modelmerge.layout";

/** It holds where the rules say nothing. */
export function layoutSetting(folder: string): LayoutChoice | undefined {
  const value = tryGit(folder, ["config", "--get", LAYOUT_SETTING]).output.toString().trim();
  return value === "ours" || value === "theirs" || value === "ask" ? value : undefined;
}
