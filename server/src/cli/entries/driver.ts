// `modelmerge git merge-driver`. Git starts it for each file, so it does without a parser of flags.
import { mergeDriver } from "../drivers";
import { giveUp } from "../output";
import { endAtOnce } from "../streams";

try {
  mergeDriver(process.argv.slice(process.argv[4] === "--" ? 5 : 4));
} catch (error) {
  giveUp(error);
}
endAtOnce();
