// Finds how a format's diagrams are drawn. The built-in notations are in notations/, by the name of their profile.
import { lazily } from "../base/collections";
import type { NotationWith, StyleRuleWith } from "./notation-schema";
import { builtInNotations } from "./notations/libraries";
import { PROFILES } from "./profiles";
import type { Condition, DiagramRule, Format } from "./rules";

export type Notation = NotationWith<Condition>;
export type StyleRule = StyleRuleWith<Condition>;

const builtIn = lazily(() => new Map(Object.entries(builtInNotations() as Record<string, readonly Notation[]>)));
const known = new WeakMap<Format, readonly Notation[]>();

export function notationsOf(format: Format): readonly Notation[] {
  let notations = known.get(format);
  if (!notations) {
    const own = format.pictures ?? (PROFILES.includes(format) ? builtIn().get(format.name) : undefined);
    known.set(format, (notations = own ?? (format.diagram ? fromDiagramRule(format.diagram) : [])));
  }
  return notations;
}

const OUTLINES = { circle: "ellipse", diamond: "diamond", rounded: "rounded" } as const;

/** `diagram` with `views` is the short way to say a notation of plain boxes and arrows. */
function fromDiagramRule({ views, nodes, subject, bounds, nested, outlines = {}, edges }: DiagramRule): Notation[] {
  if (views === undefined || bounds === undefined) return [];
  const box = Object.fromEntries(["x", "y", "width", "height"].map((name) => [name, `{${bounds}.${name}}`]));
  const styles: StyleRule[] = [
    { role: "holder", label: "{subject.text|content}" },
    { label: "{subject}" },
    { class: nodes, when: { feature: bounds, atLeast: 1 }, role: "figure", width: 120, height: 55, absolute: !nested },
    { class: nodes, ...box },
    ...Object.entries(outlines)
      .toReversed()
      .map(([shows, outline]) => ({ shows, shape: OUTLINES[outline] })),
    ...edges.toReversed().map(({ class: type, from, to, points, offsets, inherits }): StyleRule => {
      const route = offsets ? "offsets" : from && to ? "bends" : "whole";
      const end = inherits ? "triangle" : "filled-arrow";
      return { class: type, role: "line", from, to, points, coordinates: offsets, route, end };
    }),
  ];
  const subjects = [...new Set([subject, ...edges.map((edge) => edge.subject)])].filter((path) => path !== undefined);
  return [{ views, parts: ["*"], subjects, styles }];
}
