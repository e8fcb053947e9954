import { addDiff } from "../diff";
import { runProgram } from "../program";
import { endAtOnce } from "../streams";

void runProgram({ diff: addDiff }).then(endAtOnce);
