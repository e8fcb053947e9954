// The pictures of one comparison: which have changed, how each is marked, and its drawing in each panel.
import { lazily, obtain } from "../../base/collections";
import { featureIn } from "../../diff/detect/classify";
import { isShown } from "../../diff/post-process";
import { isOfElement } from "../../diff/subject";
import type { Comparison, Difference } from "../../diff/types";
import { notationsOf } from "../../knowledge/notations";
import { VERSIONS, type Side, type Version } from "../../match/types";
import { isOpen, type Decisions } from "../../merge/decisions";
import type { Drawing, Mark, Panel, PictureName } from "../../protocol";
import { changeOf } from "../changes/changes";
import { aligned } from "./aligned";
import { classPictures } from "./classes";
import { Marks, questionsAbout, reachOf } from "./marks";
import type { Picture, Source } from "./picture";
import { Results, versionSources } from "./sources";
import { touches, viewPicture, viewsIn } from "./views";

export interface Exhibit {
  readonly picture: Picture;
  readonly marks: Marks;
}

export class Gallery {
  private readonly sources: Readonly<Record<Version, Source>>;
  private readonly results: Results;
  private readonly shown = lazily(() =>
    this.comparison.differences.filter(
      (one) => isShown(one) && one.category !== "stamp" && one.category !== "order" && !listsLineAtFigure(one),
    ),
  );
  private readonly reach = lazily(() => reachOf(this.shown(), this.sources.base));

  /** The changed ones among the diagrams that the files have, the most telling first. */
  readonly own = lazily((): readonly Exhibit[] => {
    const views = viewsIn(this.comparison);
    if (views.length === 0) return [];
    const elements = new Set(this.reach().below.keys());
    const changed = views.filter(
      (view) => VERSIONS.some((version) => !view.match[version]) || touches(view, this.sources, elements),
    );
    return ranked(this.exhibits(changed.map((view) => viewPicture(view, this.sources))));
  });

  /** After those, class diagrams for what they do not show. */
  readonly all = lazily((): readonly Exhibit[] => {
    const drawn = new Set(this.own().flatMap(({ marks }) => [...marks.distances.keys()]));
    const rest = this.shown().filter((one) => !drawn.has(one));
    return [...this.own(), ...this.exhibits(classPictures(this.comparison, this.sources, rest))];
  });

  constructor(
    readonly comparison: Comparison,
    private readonly target: Side = "ours",
  ) {
    this.sources = versionSources(comparison);
    this.results = new Results(comparison, target, this.sources.base);
  }

  /** The changed decision tables, for which no other diagram is read. */
  tables(): Exhibit[] {
    const hasTables = Object.values(this.comparison.sides).some(({ root }) =>
      root.children.some(({ file }) =>
        file?.formats.flatMap(notationsOf).some(({ viewer }) => viewer === "decision-table"),
      ),
    );
    const views = hasTables
      ? viewsIn(this.comparison).filter(({ notation }) => notation.viewer === "decision-table")
      : [];
    return this.exhibits(views.map((view) => viewPicture(view, this.sources)));
  }

  nameOf({ picture: { id, name, view }, marks }: Exhibit, decisions: Decisions): PictureName {
    const differences = [...marks.distances.keys()];
    const changes = new Set(differences.map((one) => changeOf(this.comparison, one))).size;
    const openConflicts = [...new Set(differences.flatMap(questionsAbout))].filter((one) =>
      isOpen(decisions, one),
    ).length;
    return { id, name, changes, openConflicts, ...(!view && { generated: true }) };
  }

  marksOf({ marks }: Exhibit, panel: Panel, decisions: Decisions): Record<string, Mark> {
    const keyOf = (one: Difference): string => {
      const change = changeOf(this.comparison, one);
      return change && change.differences.length > 1 && change.gestures.length === 1
        ? `h${change.id.slice(1)}`
        : one.id;
    };
    return marks.in(panel === "ours" && !this.comparison.threeWay ? "base" : panel, decisions, this.target, keyOf);
  }

  /** Undefined if that version has no such diagram. */
  draw({ picture, marks }: Exhibit, panel: Panel, decisions: Decisions): Drawing | undefined {
    const source = panel === "result" ? this.results.sourceFor(decisions, marks.files) : this.sources[panel];
    const others = [...new Set(VERSIONS.map((version) => this.sources[version]))].filter((one) => one !== source);
    return aligned(
      picture.draw(source),
      others.flatMap((one) => picture.draw(one) ?? []),
    );
  }

  private exhibits(pictures: readonly Picture[]): Exhibit[] {
    const all = pictures.map((picture) => ({ picture, marks: new Marks(picture, this.sources, this.reach()) }));
    return all.filter(({ marks }) => marks.distances.size > 0);
  }
}

/** A difference counts for the pictures that show it most closely: a cell's for its table, not for the decision's box. */
function ranked(exhibits: readonly Exhibit[]): Exhibit[] {
  const nearest = new Map<Difference, number>();
  for (const { marks } of exhibits)
    for (const [one, steps] of marks.distances) nearest.set(one, Math.min(steps, nearest.get(one) ?? steps));
  const weights = new Map<Exhibit, number>();
  const weightOf = (exhibit: Exhibit): number =>
    obtain(weights, exhibit, () =>
      [...exhibit.marks.distances].reduce((sum, [one, steps]) => {
        const isAsked = questionsAbout(one).some(({ settled }) => !settled);
        return steps === nearest.get(one) ? sum + (isAsked ? 1e9 : one.category === "content" ? 1e4 : 1) : sum;
      }, 0),
    );
  return exhibits.toSorted((a, b) => weightOf(b) - weightOf(a));
}

/** Such as a task's list of incoming flows. The line shows that change, and the figure at its end has none. */
function listsLineAtFigure(difference: Difference): boolean {
  const { opposite, many } = featureIn(difference.edits[0], difference.side);
  return opposite !== undefined && many && difference.equivalent.length > 0 && !isOfElement(difference);
}
