import { join } from "node:path";
import { InputError } from "../base/errors";
import { count } from "../base/words";
import { contentChanges, type FileChange } from "../files/entry";
import { withLock } from "../files/lock";
import { changesIn, saveFiles, saveInto } from "../files/transaction";
import type { SyncRequest, SyncResult } from "../protocol";
import { backupsOf, filesOf, keepBackup } from "./backups";
import { Connection } from "./connection";
import { Refusal } from "./targets";

type Request = Extract<SyncRequest, { kind: "restore" }>;

/** Puts the files of a backup back, and keeps a backup of those that they replace. It deletes nothing. */
export function restore({ project, name, backup: id, output }: Request): SyncResult {
  const backup = backupsOf(project, name).find((one) => id === undefined || one.id === id);
  if (!backup)
    throw new InputError(
      name,
      id === undefined
        ? "there is no backup"
        : `there is no backup ${id}; \`modelmerge sync backups ${name}\` lists them`,
    );
  const files = filesOf(backup);
  const done = (changes: readonly FileChange[], where: string): SyncResult & { status: "done" } => ({
    status: "done",
    message: `${count(changes.length, "file")} restored in ${where}, from ${backup.id}.`,
  });
  if (output !== undefined) {
    const changes = changesIn(output, files);
    const taken = changes.find(({ before }) => before);
    if (taken) throw new Refusal(join(output, taken.path), "this would be replaced; name an empty folder");
    saveInto(output, changes);
    return done(changes, output);
  }
  if (backup.end === "project") {
    return withLock(project, () => {
      const changes = changesIn(project, files);
      keepBackup(project, name, "project", changes);
      saveFiles(project, changes);
      return { ...done(changes, "the project"), files: changes.map(({ path }) => join(project, path)) };
    });
  }
  const connection = new Connection(project, name);
  return connection.exclusively(() =>
    connection.target.writing(() => {
      const { base, theirs } = connection.read(true);
      const changes = contentChanges(theirs.entries, new Map([...theirs.entries, ...files]));
      connection.send(changes, base.entries);
      return done(changes, name);
    }),
  );
}
