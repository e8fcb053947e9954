import { addApply } from "../apply";
import { addCheck } from "../check";
import { addDiff } from "../diff";
import { addEvolve } from "../evolve";
import { addGit } from "../git";
import { addLsp } from "../lsp";
import { addMerge } from "../merge";
import { addMigrate } from "../migrate";
import { runProgram } from "../program";
import { addShow } from "../show";
import { addSync } from "../sync";
import { addTypes } from "../types";

void runProgram({
  diff: addDiff,
  apply: addApply,
  merge: addMerge,
  check: addCheck,
  show: addShow,
  evolve: addEvolve,
  migrate: addMigrate,
  types: addTypes,
  sync: addSync,
  git: addGit,
  lsp: addLsp,
});
