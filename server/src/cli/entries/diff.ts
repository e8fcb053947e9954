import { addDiff } from "../diff";
import { runProgram } from "../program";

runProgram({ diff: addDiff });
