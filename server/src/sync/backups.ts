// Copies of all that a sync deletes or overwrites, at either end, as plain files.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as z from "zod/mini";
import { lazily } from "../base/collections";
import { attempt, InputError } from "../base/errors";
import { onFile, readText, realPathOf, writeBytes } from "../files/disk";
import { entriesAt, entryAt, type FileChange, type Files } from "../files/entry";
import { placeOf } from "../files/journal";
import { raw, statsOf, withSmallDrive } from "../files/names";
import type { Backup } from "../protocol";
import { parseJson } from "../syntax/json/read";
import { fileNameFor, stateHome } from "./home";

export const BACKUP_DAYS = 30;

const RECORD = "backup.json";
const recordSchema = lazily(() =>
  z.object({
    version: z.literal(1),
    connection: z.string(),
    end: z.enum(["project", "target"]),
    time: z.string(),
    files: z.array(z.string()),
  }),
);

function homeOf(project: string): string {
  return join(stateHome(), "backups", fileNameFor(withSmallDrive(realPathOf(project))).slice(0, 16));
}

/** Call it before the changes are made. If the copies cannot be written, it throws, and so they are not. */
export function keepBackup(
  project: string,
  connection: string,
  end: Backup["end"],
  changes: readonly FileChange[],
): void {
  const lost = changes.flatMap(({ path, before }) => (before ? [{ path, before }] : []));
  if (lost.length === 0) return;
  const home = homeOf(project);
  const time = new Date().toISOString();
  const folder = join(home, `${time.replace(/[-:]/g, "").replace(/[T.]/g, "-").slice(0, -1)}-${end}`);
  onFile(home, "written", () => {
    mkdirSync(home, { recursive: true, mode: 0o700 });
    removeExpired(home);
    for (const { path, before } of lost) {
      const place = placeOf(join(folder, "files"), path);
      const mode = (before.mode === "executable" ? 0o777 : 0o666) & ~(before.withheld ?? 0);
      mkdirSync(raw(dirname(place)), { recursive: true });
      writeFileSync(raw(place), before.read(), { mode, flush: true });
    }
  });
  writeBytes(
    join(folder, RECORD),
    JSON.stringify({ version: 1, connection, end, time, files: lost.map(({ path }) => path) }),
  );
}

function removeExpired(home: string): void {
  const oldest = Date.now() - BACKUP_DAYS * 24 * 60 * 60 * 1000;
  for (const folder of readdirSync(home).map((id) => join(home, id)))
    if ((statsOf(folder)?.mtimeMs ?? oldest) < oldest) rmSync(folder, { recursive: true, force: true });
}

/** The newest first. They outlast their connection. */
export function backupsOf(project: string, name: string): Backup[] {
  const home = homeOf(project);
  return (existsSync(home) ? readdirSync(home) : [])
    .sort()
    .reverse()
    .flatMap((id) => {
      const path = join(home, id, RECORD);
      const record = attempt(() => parseJson(path, readText(path), recordSchema()));
      if (record?.connection !== name) return [];
      return [{ id, time: record.time, end: record.end, files: record.files, folder: join(home, id, "files") }];
    });
}

export function filesOf({ folder, files }: Backup): Files {
  return entriesAt(files, (path) => {
    const entry = entryAt(placeOf(folder, path));
    if (!entry) throw new InputError(join(folder, path), "this file is missing from the backup");
    return entry;
  });
}
