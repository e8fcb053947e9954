// Which part of a picture each difference shows on, and how that part is marked in each panel.
import { append, obtain } from "../../base/collections";
import type { Conflict, Difference } from "../../diff/types";
import { VERSIONS, type Match, type Side, type Version } from "../../match/types";
import { isOpen, stateInResult, type Decisions } from "../../merge/decisions";
import { isInResult } from "../../merge/mergers";
import { findName } from "../../model/keys";
import { fileOf, type ModelNode } from "../../model/types";
import type { Mark, Panel } from "../../protocol";
import { isClass } from "./classes";
import type { Picture, Source } from "./picture";

/** The differences of a comparison, by the elements that they could show on. */
export interface Reach {
  /** With the number of steps from the element down to the difference. */
  readonly below: ReadonlyMap<Match, readonly (readonly [Difference, number])[]>;
  /** Those that add or delete an element, with all that is in it. */
  readonly whole: ReadonlyMap<Match, readonly Difference[]>;
}

/** A figure is not marked for what changed this many named elements further down. */
const MAX_NAMED = 2;

export function reachOf(differences: readonly Difference[], { matchOf }: Source): Reach {
  const [below, whole] = [new Map<Match, [Difference, number][]>(), new Map<Match, Difference[]>()];
  for (const difference of differences) {
    const { edits, element, side } = difference;
    for (const { kind, match } of edits) if (kind === "insert" || kind === "remove") append(whole, match, difference);
    const start = edits[0].match[side] ?? edits[0].match.base ?? element[side] ?? element.base;
    let [steps, named] = [0, 0];
    for (let node = start; node?.xml && named <= MAX_NAMED; node = isClass(node) ? undefined : node.parent) {
      const match = matchOf(node);
      if (match) append(below, match, [difference, steps++]);
      if (node.kind === "element" && findName(node)) named++;
    }
  }
  return { below, whole };
}

interface Part {
  readonly versions: Set<Version>;
  readonly differences: Set<Difference>;
}

export class Marks {
  /** Each difference that the picture shows, and how many steps it lies below what shows it. */
  readonly distances = new Map<Difference, number>();
  /** The files that it is drawn from. */
  readonly files = new Set<Match>();
  private readonly parts = new Map<string, Part>();

  constructor(picture: Picture, sources: Readonly<Record<Version, Source>>, { below, whole }: Reach) {
    const showing = new Map<Match, Set<Part>>();
    const places = new Map<Part, { readonly version: Version; readonly nodes: readonly ModelNode[] }[]>();
    const { matchOf } = sources.base;
    const files = new Set<ModelNode>();
    for (const version of VERSIONS) {
      const view = picture.view?.[version];
      if (view) files.add(fileOf(view));
      for (const { id, nodes } of picture.shownIn(sources[version])) {
        const part = obtain(this.parts, id, () => ({
          versions: new Set<Version>(),
          differences: new Set<Difference>(),
        }));
        part.versions.add(version);
        append(places, part, { version, nodes });
        for (const node of nodes) {
          const match = matchOf(node);
          if (match && below.has(match)) obtain(showing, match, () => new Set<Part>()).add(part);
          if (node.file?.inSet !== false) for (const one of withTargets(node)) files.add(fileOf(one));
          else if (files.size === 0) files.add(fileOf(node));
        }
      }
    }
    for (const file of files) for (const match of [matchOf(file)]) if (match) this.files.add(match);

    for (const match of showing.keys())
      for (const [one, steps] of below.get(match) ?? [])
        this.distances.set(one, Math.min(steps, this.distances.get(one) ?? steps));
    for (const [match, parts] of showing)
      for (const [one, steps] of below.get(match) ?? [])
        if (steps === this.distances.get(one)) for (const part of parts) part.differences.add(one);

    // A part that comes or goes with something around it has no difference of its own.
    for (const [part, where] of places) {
      if (part.versions.size === VERSIONS.length) continue;
      for (const { nodes } of where)
        for (const start of nodes)
          for (let node: ModelNode | undefined = start; node?.file; node = node.parent)
            for (const one of whole.get(matchOf(node) as Match) ?? []) {
              if (part.versions.has("base") === part.versions.has(one.side)) continue;
              part.differences.add(one);
              this.distances.set(one, 0);
            }
    }
  }

  idsOf(differences: ReadonlySet<Difference>): string[] {
    return [...this.parts].flatMap(([id, part]) =>
      [...part.differences].some((one) => differences.has(one)) ? [id] : [],
    );
  }

  /** A side has its own changes, the base has those of both, and the result those that it holds. */
  in(panel: Panel, decisions: Decisions, target: Side, keyOf: (one: Difference) => string): Record<string, Mark> {
    const marks: Record<string, Mark> = {};
    for (const [id, { versions, differences }] of this.parts) {
      if (differences.size === 0) continue;
      const all = [...differences];
      const open = all.flatMap(questionsAbout).find((conflict) => isOpen(decisions, conflict));
      const own = all.filter((one) =>
        panel === "result" ? isInResult(decisions, one, target) : panel === "base" || one.side === panel,
      );
      const flips = own.filter(({ side }) => versions.has(side) !== versions.has("base"));
      const lead = strongest(flips.length ? flips : own);
      if (open) marks[id] = { kind: "conflict", state: "unresolved", key: open.id };
      else if (lead) {
        const changed = lead.category === "content" ? "changed" : "layout";
        const kind = flips.length ? (versions.has("base") ? "deleted" : "added") : changed;
        const conflict = all.flatMap(questionsAbout).find(({ settled }) => !settled);
        marks[id] = { kind, state: stateInResult(decisions, lead), key: conflict?.id ?? keyOf(lead) };
      }
    }
    return marks;
  }
}

export function questionsAbout({ conflicts }: Difference): Conflict[] {
  return conflicts.filter(({ kind }) => kind === "real");
}

function strongest(differences: readonly Difference[]): Difference | undefined {
  return differences.find(({ category }) => category === "content") ?? differences[0];
}

/** A label may hold the name of something that its element refers to, such as a type. */
function withTargets(node: ModelNode): ModelNode[] {
  const holders = [node, ...node.children.filter(({ kind }) => kind === "value")];
  const values = holders.flatMap(({ slots }) => slots).flatMap((slot) => slot.values ?? []);
  return [node, ...values.flatMap((value) => (value.text.includes("#") && value.target) || [])];
}
