// The schema of a format's `pictures`: how its diagrams are read and drawn. docs/notations.md explains each field.
import * as z from "zod/mini";

export const CHOICES = {
  role: ["none", "figure", "port", "tail", "row", "holder", "line", "label"],
  shape: [
    ...[
      "none",
      "rectangle",
      "rounded",
      "pill",
      "ellipse",
      "ring",
      "diamond",
      "octagon",
      "hexagon",
      "slanted",
      "triangle",
    ],
    ...["note", "folder", "cylinder", "wavy", "bracket", "upright", "field", "column"],
  ],
  flow: ["free", "down", "across", "layers"],
  labelAt: ["middle", "top", "head", "bottom", "below", "side"],
  align: ["left", "centre", "right"],
  iconAt: ["corner", "before", "start", "foot", "whole"],
  dash: ["solid", "dashed", "dotted"],
  text: ["plain", "words", "markup", "cached"],
  route: ["whole", "bends", "offsets", "anchored"],
  routing: ["straight", "aligned", "orthogonal", "level"],
  head: [
    ...["none", "arrow", "filled-arrow", "triangle", "filled-triangle", "diamond", "filled-diamond"],
    ...["dot", "circle"],
  ],
} as const;

export function notationSchema<Condition>(condition: z.ZodMiniType<Condition>): z.ZodMiniType<NotationWith<Condition>> {
  const text = z.optional(z.string());
  const texts = z.optional(z.array(z.string()));
  const template = z.string().check(z.regex(/\{.*\}/, "give one of the listed words, or a path in braces"));
  const choice = (name: keyof typeof CHOICES): z.ZodMiniType<string | undefined> =>
    z.optional(z.union([z.enum(CHOICES[name]), template]));
  const number = z.optional(z.union([z.number(), template]));
  const flag = z.optional(z.union([z.boolean(), template]));
  const all = <Name extends string, Type>(names: readonly Name[], type: Type): Record<Name, Type> =>
    Object.fromEntries(names.map((name) => [name, type])) as Record<Name, Type>;
  const style = z.strictObject({
    class: text,
    shows: text,
    when: z.optional(condition),
    bind: z.optional(z.record(z.string(), z.strictObject({ of: z.string(), whose: z.string(), is: z.string() }))),
    coordinates: texts,
    ...all(FIELDS.path, text),
    ...all(FIELDS.text, text),
    ...all(FIELDS.colour, text),
    ...all(FIELDS.number, number),
    ...all(FIELDS.size, number),
    ...all(FIELDS.flag, flag),
    ...all(FIELDS.head, choice("head")),
    ...Object.fromEntries(FIELDS.choice.map((name) => [name, choice(name)])),
  });
  return z.strictObject({
    views: z.string(),
    name: texts,
    parts: z.array(z.string()),
    subjects: texts,
    viewer: z.optional(z.enum(["bpmn", "decision-table"])),
    icons: z.optional(z.record(z.string(), z.string().check(z.regex(/^[MmLlHhVvCcSsQqTtAaZz\d\s.,-]*$/)))),
    terms: z.optional(z.record(z.string(), z.string())),
    styles: z.array(style),
  });
}

/** The fields of a style, by the kind of their values. */
export const FIELDS = {
  path: ["within", "from", "to", "points"],
  text: ["label", "icon", "fromAnchor", "toAnchor"],
  colour: ["fill", "stroke", "ink", "iconFill"],
  number: ["x", "y", "left", "top", "gap", "along", "thickness", "absoluteIf"],
  size: ["width", "height", "minWidth", "minHeight", "fontSize", "fontPoints", "iconShare"],
  flag: ["absolute", "bold", "italic", "stretch", "hideNested", "ornament", "ownLine"],
  head: ["start", "end"],
  choice: ["role", "shape", "flow", "labelAt", "align", "iconAt", "dash", "text", "route", "routing"],
} as const;

type Field<Kind extends keyof typeof FIELDS> = (typeof FIELDS)[Kind][number];

/** How one part is drawn, once all rules have spoken. */
export type Style = Partial<
  Record<Field<"path" | "text" | "colour">, string> &
    Record<Field<"number" | "size">, number> &
    Record<Field<"flag">, boolean> &
    Record<Field<"head">, (typeof CHOICES.head)[number]> & {
      [Name in Field<"choice">]: (typeof CHOICES)[Name][number];
    } & { coordinates: readonly string[] }
>;

export interface Binding {
  readonly of: string;
  readonly whose: string;
  readonly is: string;
}

export type StyleRuleWith<Condition> = {
  readonly class?: string;
  readonly shows?: string;
  readonly when?: Condition;
  readonly bind?: Readonly<Record<string, Binding>>;
} & { readonly [Name in keyof Style]?: Style[Name] | string };

export interface NotationWith<Condition> {
  readonly views: string;
  readonly name?: readonly string[];
  readonly parts: readonly string[];
  readonly subjects?: readonly string[];
  readonly viewer?: "bpmn" | "decision-table";
  readonly icons?: Readonly<Record<string, string>>;
  readonly terms?: Readonly<Record<string, string>>;
  readonly styles: readonly StyleRuleWith<Condition>[];
}
