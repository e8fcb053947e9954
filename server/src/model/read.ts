import type { XmlDocument, XmlElement } from "../xml/tree";
import { groupBy, lazily, obtain, present } from "./collections";
import { formatsOf } from "./formats";
import { applyInferred, infer } from "./infer";
import { link } from "./link";
import { Namespaces } from "./namespaces";
import type { OpenFile, OpenNode } from "./open";
import { Reader } from "./reader";
import { Schema, type Knowledge } from "./schema";
import { TwinFinder } from "./twins";
import { descendants, type Model, type ModelNode } from "./types";

export interface SourceFile {
  /** Files with the same path on different sides are versions of one file. */
  readonly path: string;
  readonly document: XmlDocument;
}

export interface Models {
  /** In the order given. */
  readonly sides: readonly Model[];
  readonly namespaces: Namespaces;
  /** The number of nodes on all sides together. */
  readonly size: number;
  /** Reads one more version under what the sides taught, without learning from it. */
  readonly readAlike: (files: readonly SourceFile[]) => Model;
}

export interface ReadOptions extends Knowledge {
  /** Given where unchanged subtrees may stay dormant. */
  readonly twins?: TwinFinder | undefined;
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
      const formats = [...new Set(versions.get(path)?.flatMap(({ document }) => formatsOf(document, knowledge.rules)))];
      return obtain(
        schemas,
        JSON.stringify(formats.map(({ name }) => name)),
        () => new Schema(formats, knowledge.metamodels, namespaces),
      );
    });
  for (const [path, files] of knowledge.twins ? versions : []) {
    // A dotted name has nothing about it by which a search of the text could tell it for a reference.
    const maySleep = files.length === sides.length && !schemaFor(path).formats.some(({ dottedNames }) => dottedNames);
    if (maySleep) knowledge.twins?.search(files.map(({ document }) => document));
  }

  const set = knowledge.uris && {
    uris: knowledge.uris,
    paths: new Set(all.flatMap(({ path, document }) => (document.plain ? [] : [path]))),
  };
  let size = 0;
  let firstTwins: readonly OpenNode[] | undefined;
  const read = (sources: readonly SourceFile[], twins: readonly XmlElement[]): { model: Model; files: OpenFile[] } => {
    const reader = new Reader(namespaces, size, set !== undefined, twins, firstTwins);
    firstTwins ??= reader.twins;
    const { root, files } = reader.read(sources, schemaFor);
    size = reader.next;
    const own = new Map(files.map((file) => [present(file.nodes[0]?.file).path, file]));
    const { awake } = reader;
    const nodes = lazily(() => (twins.length ? descendants<ModelNode>(root) : awake));
    const model = {
      root,
      awake,
      twins: reader.twins,
      get nodes() {
        return nodes();
      },
      find: (path: string, fragment: string) => own.get(path)?.references?.find(fragment),
    };
    return { model, files };
  };
  const readAlike = (sources: readonly SourceFile[]): Model => {
    // A merge may give a file a path that no side has.
    for (const file of sources) if (!versions.has(file.path)) versions.set(file.path, [file]);
    const { model, files } = read(sources, []);
    for (const { nodes } of files) nodes.forEach(applyInferred);
    link([files], namespaces, set, false);
    return model;
  };

  const opened = sides.map((sources, at) =>
    read(sources, knowledge.twins?.twins.map((group) => present(group[at])) ?? []),
  );
  const files = opened.map((side) => side.files);
  for (const [schema, group] of groupBy(files.flat(), (file) => file.schema)) infer(schema, group);
  link(files, namespaces, set, true);
  return { sides: opened.map(({ model }) => model), namespaces, size, readAlike };
}
