// The objects that the API gives to programs.
import { isDefined, obtain, present } from "../../base/collections";
import { lineageOf, type MetaFeature } from "../../knowledge/metamodel";
import { sameDefault } from "../changes";
import { canHoldText } from "../values";
import { valueKindOf, type VirtualClass, type VirtualVersion } from "./virtual";

/** An attribute's value as the file writes it, or another object. */
export type Stored = string | Thing;

/** What stands behind an object that a program holds. */
export class Thing {
  /** The object itself, with a property for each feature. */
  readonly face: object;
  readonly values = new Map<MetaFeature, readonly Stored[]>();
  /** The features that have been set since it was loaded. */
  readonly touched = new Set<MetaFeature>();
  container: { readonly owner: Thing; readonly feature: MetaFeature } | undefined;
  xmiId: string | undefined;
  /** For one that only stands for an object in another file. */
  href: string | undefined;

  constructor(readonly type: VirtualClass) {
    this.face = Object.preventExtensions(Object.create(prototypeOf(type)) as object);
    things.set(this.face, this);
  }

  /** Itself and all that it contains, in the order of a file. */
  get all(): Thing[] {
    const all: Thing[] = [];
    const pending: Thing[] = [this];
    for (let thing = pending.pop(); thing; thing = pending.pop()) {
      all.push(thing);
      const contained = [...thing.type.features.values()]
        .filter(({ kind }) => kind === "containment")
        .flatMap((feature) => thing.objects(feature));
      for (const child of contained.reverse()) if (child.href === undefined) pending.push(child);
    }
    return all;
  }

  objects(feature: MetaFeature): Thing[] {
    return (this.values.get(feature) ?? []).filter((value) => typeof value !== "string");
  }

  /** As in EMF, an object has one container, and the two ends of an opposite pair agree. */
  assign(feature: MetaFeature, values: readonly Stored[]): void {
    const [before, after] = [
      new Set(this.objects(feature)),
      new Set(values.filter((value) => typeof value !== "string")),
    ];
    if (feature.kind === "containment" && [...after].some((child) => this.isWithin(child)))
      throw new TypeError("An object cannot contain itself.");
    for (const gone of before) if (!after.has(gone)) gone.released(this, feature);
    for (const other of after) if (!before.has(other)) other.taken(this, feature);
    this.write(feature, feature.kind === "attribute" ? values : [...after]);
  }

  private isWithin(other: Thing): boolean {
    return this === other || (this.container?.owner.isWithin(other) ?? false);
  }

  private released(owner: Thing, feature: MetaFeature): void {
    const back = this.oppositeOf(feature);
    if (feature.kind === "containment") this.container = undefined;
    else if (back) this.without(back, owner);
  }

  private taken(owner: Thing, feature: MetaFeature): void {
    const back = this.oppositeOf(feature);
    if (feature.kind === "containment") {
      this.container?.owner.without(this.container.feature, this);
      this.container = { owner, feature };
    } else if (back) {
      for (const rival of back.rule.many ? [] : this.objects(back)) rival.without(feature, this);
      this.write(back, [...(back.rule.many ? this.objects(back) : []), owner]);
    }
  }

  private oppositeOf({ rule }: MetaFeature): MetaFeature | undefined {
    return this.href === undefined
      ? [...this.type.features.values()].find(({ xmlName }) => xmlName === rule.opposite)
      : undefined;
  }

  private without(feature: MetaFeature, other: Thing): void {
    this.write(
      feature,
      this.objects(feature).filter((one) => one !== other),
    );
  }

  private write(feature: MetaFeature, values: readonly Stored[]): void {
    this.values.set(feature, values);
    this.touched.add(feature);
  }
}

const things = new WeakMap<object, Thing>();
const prototypes = new WeakMap<VirtualClass, object>();

export function thingOf(face: unknown): Thing {
  const thing = typeof face === "object" && face !== null ? things.get(face) : undefined;
  if (!thing) throw new TypeError("This is no object of a view.");
  return thing;
}

/** Copies objects and all that they contain into another version: their shared features, and the references among them. */
export function cloneThings(tops: readonly Thing[], version: VirtualVersion): Thing[] {
  const clones = new Map<Thing, Thing>();
  const cloneOf = (thing: Thing): Thing | undefined => {
    const type = version.classes.get(thing.type.name);
    if (!type || (type.meta.abstract && thing.href === undefined)) return undefined;
    return obtain(clones, thing, () => Object.assign(new Thing(type), { xmiId: thing.xmiId, href: thing.href }));
  };
  const pairsOf = (thing: Thing): [MetaFeature, MetaFeature][] =>
    [...thing.type.features].flatMap(([name, old]) => {
      const now = clones.get(thing)?.type.features.get(name);
      return now && old.kind !== "container" ? [[old, now]] : [];
    });
  const fits = (clone: Thing | undefined, feature: MetaFeature): clone is Thing =>
    clone !== undefined && canHold(feature, clone);
  const result = tops.map(
    (top) => cloneOf(top) ?? fail(`${version.name} has no class ${top.type.name} that can have instances.`),
  );
  for (const [thing, clone] of clones) {
    for (const [old, now] of pairsOf(thing).filter(([{ kind }]) => kind === "containment")) {
      const isHeld = ({ type: { name } }: Thing): boolean =>
        !now.type || lineageOf(version.classes.get(name)?.meta ?? now.type).includes(now.type);
      clone.assign(now, thing.objects(old).filter(isHeld).map(cloneOf).filter(isDefined));
    }
  }
  for (const [thing, clone] of [...clones]) {
    for (const [old, now] of pairsOf(thing)) {
      if (old.kind === "reference")
        clone.assign(
          now,
          thing
            .objects(old)
            .map((one) => (one.href === undefined ? clones.get(one) : cloneOf(one)))
            .filter((one) => fits(one, now)),
        );
      if (old.kind !== "attribute") continue;
      const texts = (thing.values.get(old) ?? [old.rule.default]).flatMap((text) =>
        typeof text === "string" ? [text] : [],
      );
      const values = texts
        .map((text) => (old.rule.literals ? literalText(version, now, toValue(thing.type.version, old, text)) : text))
        .filter(isDefined);
      if (!(values.length === 1 && sameDefault(values[0], now.rule.default))) clone.assign(now, values);
    }
  }
  return result;
}

function prototypeOf(type: VirtualClass): object {
  const known = prototypes.get(type);
  if (known) return known;
  const prototype = Object.defineProperties(
    {},
    {
      $version: { value: type.version.name, enumerable: true },
      $class: { value: type.name, enumerable: true },
      $href: {
        get(this: object) {
          return thingOf(this).href;
        },
      },
    },
  );
  for (const [name, feature] of type.features) {
    Object.defineProperty(prototype, name, {
      enumerable: true,
      get(this: object) {
        return read(thingOf(this), feature);
      },
      set(this: object, value: unknown) {
        if (feature.kind === "container") fail(`${name} is the container; put the object into another to change it.`);
        if (feature.rule.many && !Array.isArray(value)) fail(`${name} takes an array.`);
        const values: unknown[] =
          feature.rule.many && Array.isArray(value) ? value : value === undefined ? [] : [value];
        const thing = thingOf(this);
        if (thing.href !== undefined) fail(`This object only stands for ${thing.href}; load that file to change it.`);
        // A value that stays keeps its text, which may be more exact than a number is.
        const texts = (thing.values.get(feature) ?? []).filter((one) => typeof one === "string");
        const valueOf = (text: string | undefined): unknown =>
          text === undefined ? thing : toValue(type.version, feature, text);
        const known = new Map(texts.map((text) => [valueOf(text), text]));
        thing.assign(
          feature,
          values.map(
            (one, at) =>
              (valueOf(texts[at]) === one ? texts[at] : known.get(one)) ??
              toStored(type.version, feature, one) ??
              fail(`${name} of ${type.name} in ${type.version.name} cannot hold this value.`),
          ),
        );
      },
    });
  }
  prototypes.set(type, prototype);
  return prototype;
}

function read(thing: Thing, feature: MetaFeature): unknown {
  const { container, type, values } = thing;
  if (feature.kind === "container")
    return container?.feature.xmlName === feature.rule.opposite ? container?.owner.face : undefined;
  const stored = values.get(feature)?.length ? present(values.get(feature)) : [feature.rule.default].filter(isDefined);
  const all = stored.map((one) => (typeof one === "string" ? toValue(type.version, feature, one) : one.face));
  return feature.rule.many ? Object.freeze(all) : all[0];
}

function toValue({ names }: VirtualVersion, feature: MetaFeature, text: string): string | number | boolean {
  const kind = valueKindOf(feature);
  const literal = feature.type?.literals.find(({ xmlName }) => xmlName === text);
  return kind === "boolean"
    ? text.toLowerCase() === "true"
    : kind === "number"
      ? parseFloat(text)
      : ((literal && names.get(literal)) ?? text);
}

function toStored(version: VirtualVersion, feature: MetaFeature, value: unknown): Stored | undefined {
  const kind = valueKindOf(feature);
  if (kind === "literal") return literalText(version, feature, value);
  if (kind !== "object") {
    const isRounded = feature.rule.datatype === "integer" && !Number.isSafeInteger(value);
    return typeof value === kind && !isRounded && canHoldText(feature, String(value)) ? String(value) : undefined;
  }
  const thing = thingOf(value);
  return thing.type.version === version && canHold(feature, thing) ? thing : undefined;
}

function literalText({ names }: VirtualVersion, { type }: MetaFeature, name: unknown): string | undefined {
  return type?.literals.find((literal) => names.get(literal) === name)?.xmlName;
}

function canHold({ type }: MetaFeature, thing: Thing): boolean {
  return !type || lineageOf(thing.type.meta).includes(type);
}

function fail(message: string): never {
  throw new TypeError(message);
}
