import { createHash } from "node:crypto";
import { join } from "node:path";
import { obtain } from "../base/collections";
import { messageOf } from "../base/errors";
import type { Severity } from "../checks/fault";
import { Journal } from "./journal";
import type { KeyOf, Marker, ObjectId } from "./marker";
import { ProjectMarkers } from "./project";
import { Reader, type Filter } from "./reader";

const INDEXES = {
  file: ({ file }) => file,
  severity: ({ severity }) => severity,
  check: ({ check }) => check,
  object: ({ object }) => object,
  source: ({ source }) => source,
  sourceTop: ({ sourceTop }) => sourceTop,
} as const satisfies Record<string, KeyOf>;

export interface StoreOptions {
  /** Where commits are stored. Without it, nothing outlives the process. */
  readonly folder?: string | undefined;
  /** Milliseconds between commits. Without it, there are only those on demand. */
  readonly period?: number | undefined;
  readonly warn?: (message: string) => void;
}

export type Listener = (project: string, changedFiles: ReadonlySet<string>) => void;

/** Holds the markers of all projects. Writes stay invisible until a commit. */
export class MarkerStore {
  private readonly projects = new Map<string, ProjectMarkers>();
  private readonly indexes = new Map<string, KeyOf>(Object.entries(INDEXES));
  private readonly listeners = new Set<Listener>();
  private filters: readonly Filter[] = [];
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(private readonly options: StoreOptions = {}) {
    this.timer = options.period ? setInterval(() => this.commit(), options.period).unref() : undefined;
  }

  /** Replaces the markers of an object and of those that it is the top of, but not those that it is only the source of. */
  set(project: string, object: ObjectId, markers: readonly Marker[]): void {
    this.setAll(project, new Map([[object, markers]]));
  }

  setAll(project: string, batch: ReadonlyMap<ObjectId, readonly Marker[]>): void {
    const own = this.of(project);
    own.replace(
      [...batch.keys()].flatMap((object) => [
        ...own.working.under(object),
        ...own.working.find(INDEXES.object, object),
      ]),
      [...batch.values()].flat(),
    );
  }

  /** Removes every marker that names the object: as its object, top object, source or source's top object. */
  remove(project: string, object: ObjectId): void {
    const own = this.of(project);
    const named = [INDEXES.object, INDEXES.source, INDEXES.sourceTop].flatMap((keyOf) => [
      ...own.working.find(keyOf, object),
    ]);
    own.replace([...own.working.under(object), ...named]);
  }

  removeFrom(project: string, object: ObjectId, source: ObjectId, check: string): void {
    const own = this.of(project);
    own.replace(
      [...own.working.find(INDEXES.object, object)].filter(
        (marker) => marker.source === source && marker.check === check,
      ),
    );
  }

  removeCheck(project: string, check: string): void {
    const own = this.of(project);
    own.replace(own.working.find(INDEXES.check, check));
  }

  /** For objects that are gone from a top object: removes their markers, and those that they were the source of. */
  removeContained(project: string, top: ObjectId, objects: readonly ObjectId[]): void {
    const own = this.of(project);
    const gone = new Set(objects);
    const sourced = [...own.working.find(INDEXES.sourceTop, top)].filter(({ source }) => gone.has(source));
    own.replace([...[...own.working.under(top)].filter(({ object }) => gone.has(object)), ...sourced]);
  }

  /** Gives the markers of each check that severity, without checking again. */
  setSeverities(project: string, severities: Readonly<Record<string, Severity>>): void {
    const own = this.of(project);
    const old = [...own.working.all()].filter(({ check, severity }) => (severities[check] ?? severity) !== severity);
    own.replace(
      old,
      old.map((marker) => ({ ...marker, severity: severities[marker.check] ?? marker.severity })),
    );
  }

  /** Stores something with a top object's markers, in the same commit; undefined removes it. */
  setNote(project: string, top: ObjectId, note: unknown): void {
    this.of(project).setNote(top, note);
  }

  notes(project: string): ReadonlyMap<ObjectId, unknown> {
    return this.of(project).notes;
  }

  clear(project: string): void {
    const own = this.of(project);
    own.replace(own.working.all());
    for (const top of [...own.notes.keys()]) own.setNote(top, undefined);
  }

  /** Listeners run once all of the projects are committed. */
  commit(projects: readonly string[] = [...this.projects.keys()]): void {
    const changes = projects
      .map((project) => [project, this.of(project).commit()] as const)
      .filter(([, files]) => files.size > 0);
    for (const listener of this.listeners) {
      try {
        for (const change of changes) listener(...change);
      } catch (error) {
        this.options.warn?.(`A listener to markers failed: ${messageOf(error)}`);
      }
    }
  }

  onCommit(listener: Listener): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  reader(projects: readonly string[] = [...this.projects.keys()], { filtered = true } = {}): Reader {
    const parts = projects
      .map((project) => this.of(project))
      .map(({ committed, moment }) => ({ table: committed, moment }));
    return new Reader(parts, this.indexes, filtered ? this.filters : []);
  }

  /** What a filter refuses stays in the store, and only readers that ask for it see it. */
  setFilters(filters: readonly Filter[]): void {
    this.filters = filters;
  }

  addIndex(name: string, keyOf: KeyOf): void {
    if (this.indexes.has(name)) throw new Error(`an index of markers is already named ${name}`);
    this.indexes.set(name, keyOf);
  }

  /** Works out the keys again, for an index that looks beyond the marker. It happens whole or not at all. */
  reindex(project: string, objects?: readonly ObjectId[]): void {
    const { committed } = this.of(project);
    committed.reindex(
      objects
        ? objects.flatMap((one) => [...committed.under(one), ...committed.find(INDEXES.object, one)])
        : [...committed.all()],
    );
  }

  /** The top objects that were being written when an earlier run crashed. */
  inDoubt(project: string): ObjectId[] {
    return [...this.of(project).doubt];
  }

  /** The doubt is forgotten only if the task succeeds, and after what it wrote is committed. */
  async recover(project: string, task: (objects: readonly ObjectId[]) => Promise<void>): Promise<void> {
    const objects = this.inDoubt(project);
    if (objects.length === 0) return;
    await task(objects);
    this.commit([project]);
    this.of(project).forgetDoubt();
  }

  close(): void {
    clearInterval(this.timer);
    this.commit();
  }

  private of(project: string): ProjectMarkers {
    return obtain(this.projects, project, () => {
      const { folder, warn = () => undefined } = this.options;
      const name = `${createHash("sha1").update(project).digest("hex").slice(0, 16)}.markers`;
      return new ProjectMarkers(
        project,
        folder === undefined ? undefined : new Journal(join(folder, name), project, warn),
      );
    });
  }
}
