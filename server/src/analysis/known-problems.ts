// Tells new problems from those that an earlier revision had too.

export interface KnownProblem {
  /** Absolute. Undefined if it is gone, and may now have another name. */
  readonly file: string | undefined;
  readonly check: string;
  readonly message: string;
}

export class KnownProblems {
  private readonly counts = new Map<string, number>();

  constructor(problems: readonly KnownProblem[]) {
    for (const problem of problems) {
      const key = keyOf(problem.file, problem);
      this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
    }
  }

  /** A problem's line does not count. Of like problems in a file, the last ones are taken to be new. */
  newIn<Problem extends Omit<KnownProblem, "file">>(file: string, problems: readonly Problem[]): Problem[] {
    const seen = new Map<string, number>();
    return problems.filter((problem) => {
      const key = keyOf(file, problem);
      const times = (seen.get(key) ?? 0) + 1;
      seen.set(key, times);
      return times > (this.counts.get(key) ?? 0) + (this.counts.get(keyOf(undefined, problem)) ?? 0);
    });
  }
}

function keyOf(file: string | undefined, { check, message }: Omit<KnownProblem, "file">): string {
  return JSON.stringify([file, check, message]);
}
