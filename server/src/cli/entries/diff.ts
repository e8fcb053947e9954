import { addDiff } from "../diff";
import { runProgram } from "../program";
import { stderr, stdout } from "../streams";

void runProgram({ diff: addDiff }).then(() => {
  // Only a terminal may still have output on its way. Ending at once saves freeing a large heap piece by piece.
  if (!stdout.isTTY && !stderr.isTTY) process.exit();
});
