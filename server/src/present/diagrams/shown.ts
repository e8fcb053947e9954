// Answers the view's `pictures` request: which picture to show for a row, and how it is marked.
import { present } from "../../base/collections";
import type { Difference } from "../../diff/types";
import { SIDES } from "../../match/types";
import { stateInResult, stateOf, withSameOnOtherSide } from "../../merge/decisions";
import type { Params, Pictures, Question } from "../../protocol";
import type { Review, Subjects } from "../rows/review";
import type { Exhibit, Gallery } from "./gallery";

/** `comparison` is a word that changes when the versions are compared again. */
export function picturesFor(
  review: Review,
  gallery: Gallery,
  comparison: string,
  { picture: id, key, follows, onlyOwn }: Params<"pictures">,
): Pictures {
  const { decisions } = review;
  const exhibits = onlyOwn ? gallery.own() : gallery.all();
  const all = exhibits.map((one) => gallery.nameOf(one, decisions));
  const subjects = key === undefined ? undefined : review.subjectsOf(key);
  const selected = new Set(subjects && differencesOf(review, subjects));
  const stepsTo = ({ marks }: Exhibit): number =>
    [...selected].reduce((least, one) => Math.min(least, marks.distances.get(one) ?? Infinity), Infinity);
  const current = exhibits.find(({ picture }) => picture.id === id) ?? exhibits[0];
  if (!current || onlyOwn) return { all };
  const exhibit = follows
    ? exhibits.reduce((best, one) => (stepsTo(one) < stepsTo(best) ? one : best), current)
    : current;
  const [base, ours, theirs, result] = (["base", "ours", "theirs", "result"] as const).map((panel) =>
    gallery.marksOf(exhibit, panel, decisions),
  );
  const marks = { base: present(base), ours: present(ours), theirs: present(theirs), result: present(result) };
  const question = subjects && questionOf(review, subjects, [...selected]);
  return {
    all,
    shown: { id: exhibit.picture.id, comparison, marks, selected: exhibit.marks.idsOf(selected), question },
  };
}

function differencesOf(
  { comparison }: Review,
  { conflict, change, difference, element }: Subjects,
): readonly Difference[] {
  if (conflict) return [...conflict.ours, ...conflict.theirs];
  if (change) return change.differences;
  return difference
    ? withSameOnOtherSide([difference])
    : comparison.differences.filter((one) => one.element === element);
}

function questionOf(
  { decisions }: Review,
  { conflict }: Subjects,
  differences: readonly Difference[],
): Question | undefined {
  if (conflict) {
    const [taken, other] = SIDES.filter((side) => conflict[side].some((one) => stateOf(decisions, one) !== "rejected"));
    return { conflict: conflict.id, taken: other ? undefined : taken };
  }
  const [state, other] = new Set(differences.map((one) => stateInResult(decisions, one)));
  return state && { ids: differences.map(({ id }) => id), state: other ? "unresolved" : state };
}
