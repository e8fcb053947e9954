import type { ComparisonReport, ConflictReport, SettledReport } from "../present/reports/types";

/** The path of a file or a folder, or a model's text with a name for messages. */
export type Input = string | { readonly name: string; readonly content: string | Uint8Array };

export interface Options {
  /** `.ecore` files, or folders of them. */
  readonly metamodels?: readonly string[];
  /** A rules file; by default the nearest `.modelmerge.json`. */
  readonly rules?: string;
}

export interface CompareOptions extends Options {
  /** Compares only this element; or these, of the first model, the second and the base. */
  readonly elements?: readonly string[];
  /** Takes in the files that the given ones refer to. */
  readonly follow?: boolean;
  /** In folders, compares .java files by their elements. */
  readonly java?: boolean;
  /** Folders of the reference cache, for the types in Java sources. All are read, and the first is added to. */
  readonly cache?: readonly string[];
}

export interface MergeOptions extends CompareOptions {
  /** Settles every conflict for one side. */
  readonly prefer?: "ours" | "theirs";
  /** Settles the conflicts of layout alone. By default the rules say, and else they are left open. */
  readonly layout?: "ours" | "theirs" | "ask";
}

export interface Result {
  /** For a folder, every file in it. */
  readonly files: readonly { readonly path: string; readonly bytes: Uint8Array }[];
  /** Those that are still open, and marked in the files. */
  readonly conflicts: readonly ConflictReport[];
  /** Those that needed no modelling decision, if there were any. */
  readonly settled?: readonly SettledReport[];
  /** What is wrong with the result and with no input, and the renames that a migration guessed. */
  readonly warnings: readonly string[];
  /** Writes the file, or the folder: all of it or nothing. */
  save(path: string): void;
}

export interface Compared extends ComparisonReport {
  /** The old model with some differences, by id, and what they require; by default with all. */
  apply(ids?: readonly string[]): Result;
}

export interface Element {
  readonly type: string;
  readonly label: string;
  readonly path: string;
  readonly id: string | undefined;
  readonly parent: Element | undefined;
  readonly children: readonly Element[];
  /** The names of the features that it has a value for. */
  readonly features: readonly string[];
  /** The values at a feature path, such as `eType.name`. A reference that leads to no element here is its text. */
  get(path: string): (string | Element)[];
}

export interface ReadModel {
  readonly roots: readonly Element[];
  /** The elements at a path such as `shop/Order`, `shop/*` or `#id`. */
  find(path: string): Element[];
}

export interface VersionedObject {
  readonly $version: string;
  readonly $class: string;
  /** Set where it only stands for an object in another file. */
  readonly $href: string | undefined;
}

/** The view without generated types: any class and feature compiles. */
export type AnyView = Record<string, Record<string, VersionedObject & Record<string, unknown>>>;

type ObjectIn<View> = { [Version in keyof View]: View[Version][keyof View[Version]] }[keyof View];
type CloneOf<Original, Classes> = Original extends { readonly $class: infer Name }
  ? Name extends keyof Classes
    ? Classes[Name]
    : never
  : never;

export interface Instance<View> {
  readonly version: keyof View;
  /** The objects at the top of the file. The array may be changed. */
  readonly roots: ObjectIn<View>[];
  /** Writes the file with what has been set since, and every other byte as it was. By default it writes where it was read. */
  save(path?: string): void;
}

/** One metamodel over several versions, which are named `v1`, `v2` and so on. */
export interface Versions<View> {
  load(path: string): Instance<View>;
  create<Version extends keyof View, Class extends keyof View[Version]>(
    version: Version,
    type: Class,
  ): View[Version][Class];
  /** Copies objects and what they contain into a version: their shared features, and the references among the copies. */
  clone<Original extends VersionedObject, Version extends keyof View>(
    objects: readonly Original[],
    version: Version,
  ): CloneOf<Original, View[Version]>[];
  /** Writes objects as a new file. */
  save(roots: readonly VersionedObject[], path: string): void;
}

export interface VersionOptions {
  readonly rules?: string;
  /** Mapping files, each from one version to the next. */
  readonly mappings?: readonly (string | undefined)[];
}
