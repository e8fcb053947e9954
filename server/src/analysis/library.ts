// Loads models when a check needs them, and keeps recent ones.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { getHeapStatistics } from "node:v8";
import { version } from "../../../package.json";
import { append, isDefined, lazily, obtain, present } from "../base/collections";
import { attempt, InputError, orError } from "../base/errors";
import { foldedPath } from "../base/paths";
import { LINKED_ID } from "../checks/fault";
import { newestOf } from "../evolve/versions";
import { isInside, withSlashes } from "../files/disk";
import {
  absoluteUris,
  findUpwards,
  linkedMetamodels,
  locatedMetamodels,
  metamodelFilesIn,
  RULES_FILE,
  rulesAt,
} from "../files/models/knowledge";
import { migrationsIn } from "../files/models/metamodel-versions";
import { declaredIn } from "../files/models/namespaces";
import { Spellings } from "../files/names";
import { namesIn } from "../files/walk";
import { formatsOf } from "../knowledge/formats";
import { isMetamodel, readMetamodels, type Metamodels } from "../knowledge/metamodel";
import { PROFILES } from "../knowledge/profiles";
import type { Rules } from "../knowledge/rules";
import { readModels } from "../model/read/read";
import { firstRootOf } from "../model/references/resolver";
import type { Model, ModelNode } from "../model/types";
import { LineIndex } from "../syntax/lines";
import { withOwnNodes } from "../syntax/xml/parse";
import type { XmlDocument } from "../syntax/xml/tree";
import { projectAt, type Project } from "./discover";
import { IdIndex } from "./id-index";
import { digest, Inputs, MISSING } from "./inputs";
import { sharedWithinModels } from "./shared-ids";

export interface Loaded {
  readonly model: Model;
  readonly file: ModelNode;
  readonly document: XmlDocument;
  readonly lines: LineIndex;
  /** Else its nodes are made on demand, and nothing was inferred from them. */
  readonly isWhole: boolean;
}

export interface Setup {
  readonly projects: readonly Project[];
  readonly metamodels?: readonly string[] | undefined;
  /** In place of those, for the projects in some folders. */
  readonly metamodelsIn?: Readonly<Record<string, readonly string[]>> | undefined;
  /** One rules file for all, in place of the nearest. */
  readonly rules?: string | undefined;
}

/** Stored results are made again when the checks are other ones. */
const builtIn = lazily(() => digest(JSON.stringify([version, PROFILES])));

/** For a shorter text, reading it twice would cost more than its nodes do. */
const SKETCH_FROM = 2000;

/** A sketch takes about a sixth of the memory of a whole model. */
function sizeOf(loaded: Loaded | InputError): number {
  return loaded instanceof InputError ? 0 : Math.ceil(loaded.document.text.length / (loaded.isWhole ? 1 : 6));
}

/** A profile says what its references are, or its ids are too long to be mistaken for anything else. */
function needsNoInference(file: ModelNode): boolean {
  const root = firstRootOf(file);
  const id = root?.xmiId ?? root?.slots.find(({ feature }) => feature.rule.id)?.text ?? "";
  const { formats } = present(file.file);
  const isPlain = formats.length > 0 && formats.every((format) => PROFILES.includes(format) && !format.dottedNames);
  return isPlain && (root?.type.complete === true || id.length >= LINKED_ID);
}

/** The models of all projects, read when they are needed, each with the rules and metamodels that apply to it. */
export class Library {
  setup: Setup = { projects: [] };
  /** Each project's model files. */
  readonly files = new Map<string, Set<string>>();
  private readonly indexes = new Map<string, Map<string, string[]>>();
  private readonly rules = new Map<string, Rules | InputError | undefined>();
  private readonly sharedIds = new Map<string, ReturnType<typeof sharedWithinModels>>();
  private spellings = new Spellings();

  readonly inputs: Inputs;
  readonly ids = new IdIndex();
  private readonly facts: ConstructorParameters<typeof Inputs>[0] = {
    // Severities and exclusions are no part of this, so changing them checks nothing again.
    rules: (folder) => digest(JSON.stringify([builtIn(), this.rulesFor(folder)?.formats])),
    uris: (folder) =>
      JSON.stringify(absoluteUris({ rules: this.rulesFor(folder), folder: dirname(this.rulesFileFor(folder) ?? "") })),
    heap: () => String(getHeapStatistics().heap_size_limit),
    spelled: (path) => {
      const root = this.projectOf(path)?.root;
      return root === undefined ? path : join(root, this.spellings.within(root, withSlashes(relative(root, path))));
    },
    metamodels: (root) => this.givenMetamodels(root).join("\n"),
    declaring: (argument) => this.lookUp("declaring", argument),
    newer: (argument) => this.newerThan(argument),
    named: (argument) => this.lookUp("named", argument),
    exists: (path) => (existsSync(path) ? "yes" : MISSING),
    listing: (folder) => namesIn(folder).sort().join("\n"),
    sharedIds: (path) => JSON.stringify(this.sharedIdsIn(this.projectOf(path)?.root ?? "").get(path) ?? []),
    project: (name) =>
      this.setup.projects.find((project) => project.name === name || basename(project.root) === name)?.root ?? MISSING,
    owner: (path) => this.projectOf(path)?.root ?? MISSING,
  };

  constructor(isOneRun: boolean) {
    this.inputs = new Inputs(this.facts, isOneRun);
  }

  /** Without paths, forgets what it knows of every file. */
  forget(paths?: readonly string[]): void {
    this.inputs.forget(paths);
    this.indexes.clear();
    this.sharedIds.clear();
    this.rules.clear();
    this.spellings = new Spellings();
  }

  projectOf(path: string): Project | undefined {
    return projectAt(this.setup.projects, path);
  }

  /** A link may differ from its file in letter case, and changes are told by the file's own name. */
  onDisk(path: string): string {
    return this.inputs.fact("spelled", path);
  }

  rulesFileFor(folder: string): string | undefined {
    return this.setup.rules ?? findUpwards(folder, RULES_FILE);
  }

  /** Rules that cannot be read count as none; whoever checks the project reports them. */
  rulesFor(folder: string): Rules | undefined {
    const read = this.readRules(folder);
    return read instanceof InputError ? undefined : read;
  }

  private readRules(folder: string): Rules | InputError | undefined {
    if (!this.rules.has(folder)) {
      const path = this.rulesFileFor(folder);
      this.rules.set(folder, path === undefined ? undefined : orError(() => rulesAt(path)));
    }
    return this.rules.get(folder);
  }

  /** The whole model of a file. One run checks each file once, and need not keep it. */
  load(path: string, isKept = !this.inputs.isOneRun): Loaded | InputError {
    const read = (): Loaded | InputError => {
      const sketch = this.sketch(path);
      return sketch instanceof InputError || sketch.isWhole
        ? sketch
        : orError(() => this.read(path, withOwnNodes(sketch.document), true));
    };
    return isKept ? this.inputs.derive(`model ${path}`, read, sizeOf) : read();
  }

  /** For what a sketch lacks, since only inference may show a value to be an id. */
  findInWhole(path: string, fragment: string): ModelNode | undefined {
    const loaded = this.load(path, true);
    return loaded instanceof InputError ? undefined : loaded.model.find(path, fragment);
  }

  /** The model of a file as others need it to follow their references. Where it can, it makes only the nodes asked for. */
  sketch(path: string): Loaded | InputError {
    const read = (): Loaded => {
      const document = this.inputs.parse(path);
      const sketch = document.text.length < SKETCH_FROM ? undefined : this.read(path, document, false);
      return sketch && needsNoInference(sketch.file) ? sketch : this.read(path, document, true);
    };
    return this.inputs.derive(`sketch ${path}`, () => orError(read), sizeOf);
  }

  private read(path: string, document: XmlDocument, isWhole: boolean): Loaded {
    const folder = this.inputs.fact("owner", path) || dirname(path);
    this.inputs.fact("rules", folder);
    const rules = this.rulesFor(folder);
    const metamodels = this.metamodelsFor(document, path, formatsOf(document, rules).length > 0);
    const model = present(readModels([[{ path, document }]], { rules, metamodels, onDemand: !isWhole }).sides[0]);
    return { model, file: present(model.root.children[0]), document, lines: new LineIndex(document.text), isWhole };
  }

  /** The .ecore file that declares a namespace, its newer version, or the model file of a name, in a file's project or one that it depends on. */
  find(kind: "declaring" | "named" | "newer", from: string, what: string): string | undefined {
    return this.inputs.fact(kind, `${this.projectOf(from)?.root ?? ""}\n${what}`) || undefined;
  }

  private metamodelsFor(document: XmlDocument, path: string, hasProfile: boolean): Metamodels | undefined {
    const declared = hasProfile
      ? []
      : [...document.root.scope.values()].map((uri) => this.find("declaring", path, uri));
    const given = this.inputs.fact("metamodels", this.inputs.fact("owner", path)).split("\n");
    const paths = new Set(
      [...given, ...locatedMetamodels(document, dirname(path)), ...declared]
        .filter(isDefined)
        .filter(Boolean)
        .map((one) => this.onDisk(one)),
    );
    if (paths.size === 0) return undefined;
    return this.inputs.derive(`metamodels ${[...paths].join("\n")}`, () => {
      const documents: XmlDocument[] = [];
      for (const one of paths) {
        const read = this.inputs.hash(one) === MISSING ? undefined : attempt(() => this.inputs.parse(one));
        if (!read || !isMetamodel(read)) continue;
        documents.push(read);
        for (const linked of linkedMetamodels(read, dirname(one))) paths.add(this.onDisk(linked));
      }
      return readMetamodels(documents);
    });
  }

  private sharedIdsIn(root: string): ReturnType<typeof sharedWithinModels> {
    return obtain(this.sharedIds, root, () =>
      sharedWithinModels(this.inputs, this.files.get(root) ?? [], [
        ...(this.rulesFor(root)?.formats ?? []),
        ...PROFILES,
      ]),
    );
  }

  private givenMetamodels(root: string): string[] {
    const around = Object.entries(this.setup.metamodelsIn ?? {}).filter(
      ([folder]) => root !== "" && isInside(folder, root),
    );
    const [innermost] = around.sort((a, b) => b[0].length - a[0].length);
    return (innermost?.[1] ?? this.setup.metamodels ?? []).flatMap((path) =>
      (statSync(path, { throwIfNoEntry: false })?.isDirectory() ? metamodelFilesIn(path) : [path]).map((one) =>
        resolve(one),
      ),
    );
  }

  private lookUp(kind: "declaring" | "named", argument: string): string {
    const [root = "", what = ""] = argument.split("\n");
    for (const index of this.indexesFrom(kind, root)) {
      // Of two versions of one metamodel, we cannot tell which is meant.
      const [path, second] = index.get(what) ?? (kind === "named" ? index.get(foldedPath(what)) : undefined) ?? [];
      if (path) return second && kind === "declaring" ? MISSING : path;
    }
    return MISSING;
  }

  /** The namespace that one has been replaced by, if both metamodels are at hand. */
  private newerThan(argument: string): string {
    const [root = "", uri = ""] = argument.split("\n");
    const urisAt = (paths: readonly string[]): string[] => paths.flatMap((path) => this.keysOf("declaring", path));
    const migrations = migrationsIn({ rules: this.rulesFor(root), folder: dirname(this.rulesFileFor(root) ?? "") });
    const listed = migrations.find(({ from, to }) => urisAt(from).includes(uri) && !urisAt(to).includes(uri));
    const known = [
      ...urisAt(this.givenMetamodels(root)),
      ...[...this.indexesFrom("declaring", root)].flatMap((index) => [...index.keys()]),
    ];
    return (
      (listed
        ? (newestOf(uri, urisAt(listed.to)) ?? urisAt(listed.to)[0])
        : known.includes(uri)
          ? newestOf(uri, known)
          : undefined) ?? MISSING
    );
  }

  /** Those of a project, and of the projects that it depends on. */
  private *indexesFrom(kind: "declaring" | "named", root: string): Iterable<Map<string, string[]>> {
    const roots = new Set([root]);
    for (const one of roots) {
      for (const other of this.setup.projects.find((project) => project.root === one)?.dependsOn ?? [])
        roots.add(other);
      yield obtain(this.indexes, `${kind} ${one}`, () => {
        const index = new Map<string, string[]>();
        for (const path of [...(this.files.get(one) ?? [])].sort())
          for (const key of this.keysOf(kind, path)) append(index, key, path);
        return index;
      });
    }
  }

  private keysOf(kind: "declaring" | "named", path: string): string[] {
    if (kind === "named")
      return [...new Set([basename(path), ...(process.platform === "linux" ? [] : [foldedPath(basename(path))])])];
    if (!/\.ecore$/i.test(path)) return [];
    return this.inputs.derive(`uris ${path}`, () => declaredIn(attempt(() => this.inputs.decode(path))?.text ?? ""));
  }
}
