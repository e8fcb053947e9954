// The way in: the documents of all versions to models.
import { groupBy, obtain } from "../../base/collections";
import { formatsOf, hasRoot, rootKinds } from "../../knowledge/formats";
import { ID_NAMES } from "../id-names";
import { link } from "../references/link";
import type { Model, SourceFile } from "../types";
import { applyInferred, infer } from "./infer";
import { ReadModel } from "./model";
import { Namespaces } from "./namespaces";
import type { FileBeingRead } from "./nodes";
import { Reader } from "./reader";
import { Schema, type Knowledge } from "./schema";
import { idTags, maySkipIn, skippingAll, type Ancestor, UnchangedFinder } from "./unchanged-subtrees";

export interface Models {
  /** In the order given. */
  readonly sides: readonly Model[];
  readonly namespaces: Namespaces;
  /** The number of nodes on all sides together. */
  readonly size: number;
  /** Reads one more version under what the sides taught, without learning from it. `onDemand` skips all but its roots. */
  readonly readAlike: (files: readonly SourceFile[], onDemand?: boolean) => Model;
}

export interface ReadOptions extends Knowledge {
  /** Given where unchanged subtrees may be skipped. */
  readonly unchanged?: UnchangedFinder | undefined;
  /** Skips all but the roots, so that next to nothing is inferred. */
  readonly onDemand?: boolean;
  /** Models that only a version which is not read has, so that a link to one of them must lead somewhere. */
  readonly otherPaths?: readonly string[];
}

/** In a smaller model, all is read, so that inference has all there is to go by. */
const SKIP_FROM = 400_000;
/** What inference gets wrong costs more in a merge, so it sees more there. */
const SAMPLES = { comparison: 40, merge: 300 };

/** Undefined where nothing is to be skipped. With a `sample`, subtrees are skipped even in a small model. */
export function finderFor(
  files: readonly SourceFile[],
  purpose: keyof typeof SAMPLES,
  sample?: number,
): UnchangedFinder | undefined {
  const isLarge = files.reduce((sum, { document }) => sum + document.text.length, 0) >= SKIP_FROM;
  return isLarge || sample !== undefined ? new UnchangedFinder(sample ?? SAMPLES[purpose]) : undefined;
}

/** Reads all sides together, so that what is inferred from one holds for all. */
export function readModels(sides: readonly (readonly SourceFile[])[], knowledge: ReadOptions = {}): Models {
  const all = sides.flat();
  const namespaces = new Namespaces(
    all.map(({ document }) => document),
    (sides[0] ?? []).map(({ document }) => document),
  );
  const versions = groupBy(all, ({ path }) => path);
  const schemas = new Map<string, Schema>();
  const byPath = new Map<string, Schema>();
  const schemaFor = (path: string): Schema =>
    obtain(byPath, path, () => {
      const formats = [
        ...new Set(versions.get(path)?.flatMap(({ document }) => formatsOf(document, knowledge.rules, path))),
      ];
      const ofSchemas = knowledge.metamodels?.ofSchemas;
      if (ofSchemas && versions.get(path)?.some(({ document }) => hasRoot(ofSchemas, rootKinds(document))))
        formats.push(ofSchemas);
      return obtain(
        schemas,
        JSON.stringify(formats.map(({ name }) => name)),
        () => new Schema(formats, knowledge.metamodels, namespaces),
      );
    });
  const { unchanged } = knowledge;
  const ancestors = new Map<string, readonly Ancestor[] | undefined>();
  const idTagsOf = new Map<Schema, (tag: string) => boolean>();
  for (const [path, files] of unchanged ? versions : []) {
    const schema = schemaFor(path);
    if (files.length < sides.length) continue;
    // A dotted name may follow a rename further up in its own file, so such a file is only skipped as a whole.
    const isChanged = (): boolean => files.some(({ document }) => document.text !== files[0]?.document.text);
    if (schema.formats.some(({ dottedNames }) => dottedNames) && isChanged()) continue;
    const isId = obtain(idTagsOf, schema, () => idTags([...ID_NAMES, ...schema.idNames]));
    ancestors.set(
      path,
      unchanged?.search(
        files.map(({ document }) => document),
        versions.size === 1,
        isId,
      ),
    );
  }

  const set = knowledge.uris && {
    uris: knowledge.uris,
    paths: new Set([
      ...all.flatMap(({ path, document }) => (document.plain ? [] : [path])),
      ...(knowledge.otherPaths ?? []),
    ]),
  };
  let size = 0;
  const read = (
    sources: readonly SourceFile[],
    learns: boolean,
    ancestorOf: (file: SourceFile) => Ancestor | undefined,
  ): { model: Model; files: FileBeingRead[] } => {
    const reader = new Reader(namespaces, size, set !== undefined, learns, learns ? (unchanged?.ancestors ?? 0) : 0);
    const { root, files } = reader.read(sources, schemaFor, ancestorOf);
    size = reader.next;
    const byPath = new Map(files.map((home) => [home.file.path, home]));
    return { model: new ReadModel(root, reader.mayDiffer, reader.ancestors, byPath), files };
  };
  const readAlike = (sources: readonly SourceFile[], onDemand = false): Model => {
    // A merge may give a file a path that no side has.
    for (const file of sources) if (!versions.has(file.path)) versions.set(file.path, [file]);
    const { model, files } = read(sources, false, onDemand ? rootsOnly() : () => undefined);
    for (const { nodes } of files) nodes.forEach(applyInferred);
    link([files], namespaces, set, false);
    return model;
  };

  const opened = sides.map((sources, side) =>
    read(sources, true, knowledge.onDemand ? rootsOnly() : ({ path }) => ancestors.get(path)?.[side]),
  );
  const files = opened.map((side) => side.files);
  for (const [schema, group] of groupBy(files.flat(), (file) => file.schema)) infer(schema, group);
  link(files, namespaces, set, true);
  return { sides: opened.map(({ model }) => model), namespaces, size, readAlike };
}

function rootsOnly(): (file: SourceFile) => Ancestor | undefined {
  let rank = 0;
  return ({ document }) => (maySkipIn(document) ? skippingAll(document, rank++) : undefined);
}
