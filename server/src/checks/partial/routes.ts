// The routes along which checks read, from the element that they are about. They are taken from the formats' rules.
import { obtain } from "../../base/collections";
import type { Condition, FeatureRule, Format } from "../../knowledge/rules";
import { PATH_PARTS } from "../../model/conditions";
import { scopesOf } from "../../model/references/uses";

/** A step of a feature path, or some routes that are taken in any order and any number of times. */
export type Step = string | { readonly repeated: readonly Route[] };
export type Route = readonly Step[];

export interface Routes {
  readonly ofChecks: readonly Route[];
  /** Those on which a name finds its element. */
  readonly ofNames: readonly Route[];
}

/** What ecore.ts reads of other elements. `^` goes to a class and all its supertypes. */
const IN_ECORE = [
  "^.eStructuralFeatures.iD",
  ...["eType", "eGenericType.eClassifier"].flatMap((type) => [`${type}.^`, `${type}.eLiterals.name|literal`]),
  "eOpposite.*",
];

export function routesOf(formats: readonly Format[]): Routes {
  const classes = formats.flatMap((format) => Object.values(format.classes));
  const features = classes.flatMap(({ features: own = {} }) => Object.entries(own));
  const withRule = (has: (rule: FeatureRule) => unknown): [string, FeatureRule][] =>
    features.filter(([, rule]) => has(rule));
  const lineage: Step = { repeated: withRule(({ acyclic }) => acyclic).flatMap(([name]) => [[name], [name, "*"]]) };
  const stepsOf = (path: string | undefined): Route =>
    path?.split(".").map((step) => (step === "^" ? lineage : step)) ?? [];

  const within = (start: Route, condition: Condition | undefined): Route[] => {
    if (!condition) return [];
    const { feature, noCycle, subclassOf, exists, forAll, and = [], or = [], not } = condition;
    const own = [...start, ...stepsOf(feature)];
    // An element is compared with a text by its label, which may be made of the names of what it refers to.
    const readsLabels = (condition.equals ?? condition.in ?? condition.matches) !== undefined;
    return [
      own,
      ...PATH_PARTS.flatMap((name) => (condition[name] ? [[...start, ...stepsOf(condition[name])]] : [])),
      ...(readsLabels ? [[...own, "*", "name"]] : []),
      ...(subclassOf ? [[...own, lineage, "*", "name"]] : []),
      ...(noCycle ? [[...start, { repeated: [stepsOf(feature)] }]] : []),
      ...[exists, forAll, not, ...and, ...or].flatMap((inner) => within(own, inner)),
    ];
  };

  const ofChecks = [
    ...classes
      .flatMap(({ constraints = [] }) => constraints)
      .flatMap(({ when, holds }) => [...within([], when), ...within([], holds)]),
    ...classes
      .flatMap(({ unique = [] }) => unique)
      .flatMap(({ when, of, key = [], where }) => [
        stepsOf(of),
        ...key.map((path) => stepsOf(`${of}.${path}`)),
        ...within([], when),
        ...within(stepsOf(of), where),
      ]),
    ...withRule(({ inherited }) => inherited).flatMap(([name, { key = ["name"] }]) =>
      key.map((path) => stepsOf(`^.${name}.${path}`)),
    ),
    ...withRule(({ column }) => column).map(([, { column }]) => stepsOf(`owner.${column}`)),
    ...(formats.some(({ name }) => name === "Ecore") ? IN_ECORE.map(stepsOf) : []),
  ];
  const ofNames = formats
    .flatMap(scopesOf)
    .flatMap(({ in: starts, then = [], key = ["name"], complete }) =>
      starts.flatMap((start) => [
        ...key.map((path) => [...stepsOf(start), { repeated: then.map(stepsOf) }, ...stepsOf(path)]),
        ...(complete ? [stepsOf(`${start}.${complete.via}`)] : []),
      ]),
    );
  return { ofChecks: distinct(ofChecks), ofNames: distinct(ofNames) };
}

function distinct(routes: readonly Route[]): Route[] {
  const byText = new Map<string, Route>();
  for (const route of routes) obtain(byText, JSON.stringify(route), () => route);
  return [...byText.values()];
}
