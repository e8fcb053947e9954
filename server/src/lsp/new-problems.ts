// Shows only the problems that a revision lacks, where the user has named one.
import { KnownProblems, type KnownProblem } from "../analysis/known-problems";
import { messageOf } from "../base/errors";
import type { Marker } from "../markers/marker";
import type { ServerOptions } from "../protocol";
import { callOnce } from "./helper";

export class NewProblems {
  private known = new KnownProblems([]);
  private readonly markers = new Map<string, readonly Marker[]>();
  private turn = 0;

  constructor(
    private readonly show: (file: string, markers: readonly Marker[]) => void,
    private readonly tell: (message: string) => void,
  ) {}

  publish(file: string, markers: readonly Marker[]): void {
    if (markers.length) this.markers.set(file, markers);
    else this.markers.delete(file);
    this.show(file, this.known.newIn(file, markers));
  }

  /** Looks at the revision as it is now. Where that fails, all problems are shown. */
  async update(folders: readonly string[], { problemsSince, trusted, exclude }: ServerOptions): Promise<void> {
    const turn = ++this.turn;
    if (turn === 1 && !problemsSince) return;
    const problems: KnownProblem[][] = [];
    for (const folder of problemsSince && trusted ? folders : []) {
      try {
        problems.push((await callOnce("problemsAt", [problemsSince, [folder], { exclude }])) as KnownProblem[]);
      } catch (error) {
        this.tell(`All problems are shown, since those of ${problemsSince ?? ""} are not known: ${messageOf(error)}`);
      }
    }
    if (turn !== this.turn) return;
    const before = this.known;
    this.known = new KnownProblems(problems.flat());
    for (const [file, markers] of this.markers)
      if (before.newIn(file, markers).length + this.known.newIn(file, markers).length < 2 * markers.length)
        this.publish(file, markers);
  }
}
