import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";

/** A program of the launcher's, or its code cache. The name ends in the hash of its build. */
const PROGRAM = /^cli-\w+-(\w+)\.js/;

/** A copy of the command line for git to run, at a path that no update of the extension changes. */
export class CommandLineCopy {
  readonly script: string;

  constructor(
    private readonly bundled: string,
    readonly folder: string,
  ) {
    this.script = join(folder, "modelmerge.cjs");
  }

  get exists(): boolean {
    return existsSync(this.script);
  }

  /** Git may be running the copy. So the launcher changes last, and the programs of the one before stay for now. */
  async update(): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    const programs = (await readdir(this.bundled)).filter((name) => PROGRAM.test(name) && name.endsWith(".js"));
    for (const name of ["package.json", ...programs]) await this.copy(name, join(this.folder, name));
    const [before, now] = await this.copy("modelmerge.js", this.script);
    for (const name of await readdir(this.folder)) {
      const build = PROGRAM.exec(name)?.[1];
      if (build && !now.includes(build) && !before?.includes(build)) await rm(join(this.folder, name), { force: true });
    }
  }

  /** Replaces a file in one step, if it differs. Gives its content before and after. */
  private async copy(name: string, target: string): Promise<[Buffer | undefined, Buffer]> {
    const before = await readFile(target).catch(() => undefined);
    const now = await readFile(join(this.bundled, name));
    if (!before?.equals(now)) {
      const partial = `${target}.${process.pid}`;
      await writeFile(partial, now, { flush: true });
      await rename(partial, target);
    }
    return [before, now];
  }
}
