import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";

/** The programs and code caches that release 0.1.0 kept here. */
const OUTDATED = /^cli-\w+-\w+\.js/;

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

  /** Git may be running the copy, so the program is there before the script that starts it. */
  async update(): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    await this.copy("cli.cjs", join(this.folder, "cli.cjs"));
    await this.copy("modelmerge.js", this.script);
    for (const name of await readdir(this.folder))
      if (OUTDATED.test(name)) await rm(join(this.folder, name), { force: true });
  }

  /** Replaces a file in one step, if it differs. */
  private async copy(name: string, target: string): Promise<void> {
    const before = await readFile(target).catch(() => undefined);
    const now = await readFile(join(this.bundled, name));
    if (before?.equals(now)) return;
    const partial = `${target}.${process.pid}`;
    await writeFile(partial, now, { flush: true });
    await rename(partial, target);
  }
}
