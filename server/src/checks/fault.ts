// What a check reports, and what it may ask about other files.
import { mention } from "../model/captions";
import type { Read } from "../model/feature-paths";
import type { Model, ModelNode, Slot, Value } from "../model/types";

export type Severity = "error" | "warning" | "info";

/** Every check, with its default severity. docs/checks.md says what each finds. */
export const SEVERITIES = {
  "not-well-formed": "error",
  "too-large": "warning",
  "conflict-marker": "error",
  "duplicate-id": "error",
  "duplicate-name": "error",
  "dangling-reference": "error",
  "unknown-class": "error",
  "unknown-feature": "error",
  "abstract-class": "error",
  "bad-value": "error",
  multiplicity: "error",
  "wrong-target-type": "error",
  "opposite-mismatch": "error",
  "inheritance-cycle": "error",
  "ecore-constraint": "error",
  "unknown-member": "warning",
  "missing-file": "error",
  "unlisted-folder": "error",
  "wrong-file": "warning",
  "similar-name": "warning",
  "unknown-default": "warning",
  "outdated-metamodel": "warning",
} as const satisfies Record<string, Severity>;

export type CheckId = keyof typeof SEVERITIES;

/** Where in a node a fault is: at one value, at a slot, or else at the node's name or tag. */
export interface Place {
  readonly node: ModelNode;
  readonly slot?: Slot | undefined;
  readonly value?: Value | undefined;
}

/** Something that is wrong with a model. */
export interface Fault extends Place {
  /** A built-in check, or the id of a rule. */
  readonly check: string;
  /** Before the user's settings. */
  readonly severity?: Severity | undefined;
  /** For a team's own rule: a merge only keeps it if it is an error. */
  readonly isTeamRule?: boolean;
  /** What the check looked at to find it, which tells a merge the differences that cause it. */
  readonly reads?: () => readonly Read[];
  /** Whether removing what is at its place mends it. */
  readonly isRemovable?: boolean;
  /** The element whose check found it. With `subject`, it tells this fault from others in any version of the model. */
  readonly about: ModelNode | undefined;
  readonly subject: string;
  /** The file whose absence it is. Other files may tell of the same. */
  readonly missing?: string | undefined;
  /** What is wrong, as a clause. */
  readonly problem: string;
  /** What to do, as a sentence. */
  readonly advice: string;
}

/** An element in another file, as far as checks need to know it. */
export interface Target {
  readonly lineage: readonly string[];
  /** Whether the lineage is known to be whole. */
  readonly complete: boolean;
}

export type Resolution = Target | "no-file" | "no-element" | "not-at-hand";

/** The other files, for checks that look beyond their own. */
export interface Surroundings {
  /** Unless it `needsClass`, the target may be one of which nothing is known. */
  readonly resolve: (holder: ModelNode, value: Value, needsClass: boolean) => Resolution;
  /** Costs more than `resolve`, since the other file has to be read. */
  readonly nodeOf: (holder: ModelNode, value: Value) => ModelNode | undefined;
  /** The path of the file that a reference leads to. */
  readonly pathOf: (holder: ModelNode, value: Value) => string | undefined;
  /** What a folder has, by its path from the holder's. The name of a folder ends in a slash. */
  readonly namesIn: (holder: ModelNode, folder: string) => readonly string[] | undefined;
  /** The ids of a file that another of the same model has too, each with the name of that one. */
  readonly sharedIds: (file: ModelNode) => ReadonlyMap<string, string>;
}

/** In files that merely refer to each other, only ids this long are meant to be unique. */
export const LINKED_ID = 22;

export const ALONE: Surroundings = {
  resolve: () => "not-at-hand",
  nodeOf: () => undefined,
  pathOf: () => undefined,
  namesIn: () => undefined,
  sharedIds: () => new Map(),
};

export type Check = (model: Model, surroundings: Surroundings) => Iterable<Fault>;

/** A fault that belongs to the element that has it; `subject` tells it from the element's others of that check. */
export function faultAt(check: CheckId, place: Place, subject: string, problem: string, advice: string): Fault {
  return { ...place, check, about: place.node, subject, problem, advice };
}

export function severityOf({ check, severity }: Pick<Fault, "check" | "severity">): Severity {
  return severity ?? (Object.hasOwn(SEVERITIES, check) ? SEVERITIES[check as CheckId] : "error");
}

export function nameOf(node: ModelNode): string {
  return mention(node);
}
