import { present, words } from "../base/collections";
import { InputError } from "../base/errors";
import { slotSpan } from "../checks/spans";
import type { MetaClass, MetaFeature, MetaPackage } from "../knowledge/metamodel";
import type { Rules } from "../knowledge/rules";
import { findValue } from "../model/keys";
import { XSI } from "../model/read/namespaces";
import { readModels } from "../model/read/read";
import { isRelativeLink } from "../model/references/addresses";
import {
  descendants,
  documentOf,
  elementOf,
  featureOf,
  isSetToDefault,
  slotOf,
  type ModelFile,
  type ModelNode,
  type Slot,
  type SourceFile,
  type Value,
} from "../model/types";
import { blankBefore } from "../syntax/layout";
import type { Span } from "../syntax/span";
import { escapeAttribute, escapeText } from "../syntax/xml/escape";
import {
  childElements,
  declaredPrefix,
  localName,
  prefixOf,
  qualify,
  type XmlAttribute,
  type XmlDocument,
  type XmlElement,
} from "../syntax/xml/tree";
import { sameDefault } from "./changes";
import { Destinations, mostOf, type Destination } from "./destinations";
import { TextEditor } from "./editor";
import { Translation } from "./mapping";
import { isStored, MetamodelVersion } from "./metamodel-version";
import { migratedId, migratedPath } from "./paths";

export interface MigrateOptions {
  readonly rules?: Rules | undefined;
  /** Leaves what has no place as it is, for a comparison to show. */
  readonly keepsLosses?: boolean;
  /** The link by which a file would name a package's .ecore file. */
  readonly locate?: (file: string, target: MetaPackage) => string;
}

export interface Migration {
  readonly files: readonly SourceFile[];
  readonly losses: readonly InputError[];
}

/** Rewrites instances for another metamodel, by edits of their text. References among the files are kept right. */
export function migrate(
  files: readonly SourceFile[],
  translation: Translation,
  options: MigrateOptions = {},
): Migration {
  const model = present(
    readModels([files], { rules: options.rules, metamodels: translation.from.metamodels, uris: {} }).sides[0],
  );
  const destinations = new Destinations(translation);
  const isOld = (file: ModelNode): boolean => usesAny(documentOf(file), translation.from);
  for (const file of model.root.children.filter(isOld)) destinations.placeRoots(file);
  const migrated = model.root.children.map((file) => {
    const rewriter = new Rewriter(present(file.file), translation, destinations, options);
    for (const node of descendants(file)) if (node.xml?.kind === "element") rewriter.rewrite(node);
    return { path: present(file.file).path, document: rewriter.editor.result() };
  });
  return { files: migrated, losses: destinations.report() };
}

export function usesAny({ root }: XmlDocument, { metamodels }: MetamodelVersion): boolean {
  return [root, ...childElements(root).slice(0, 100)].some(({ scope }) =>
    [...scope.values()].some((uri) => metamodels.has(uri)),
  );
}

class Rewriter {
  readonly editor: TextEditor;

  constructor(
    private readonly file: ModelFile,
    private readonly translation: Translation,
    private readonly destinations: Destinations,
    private readonly options: MigrateOptions,
  ) {
    this.editor = new TextEditor(file.document, (uri) => translation.uriOf(uri));
  }

  rewrite(node: ModelNode): void {
    const { editor, destinations } = this;
    const xml = elementOf(node);
    if (destinations.isLost(node)) return destinations.isLost(node.parent) ? undefined : this.drop(xml);
    for (const attribute of xml.attributes)
      if (declaredPrefix(attribute.name) !== undefined)
        editor.setValue(attribute, this.translation.uriOf(attribute.value));
    const destination = destinations.of(node);
    if (destination) this.rewriteTag(node, destination);
    const used = new Set<MetaFeature>();
    for (const slot of node.slots) {
      if (slot.feature.role === "pairs") this.rewriteLocations(slot);
      else if (destination && slot.feature.meta && node.type.meta && node.kind === "element")
        this.rewriteAttribute(node, slot, used);
      else if (slot.feature.role !== "type")
        this.rewriteValues(
          node,
          slot,
          destination && node.kind === "value" ? node.feature.meta : undefined,
          destination?.feature,
        );
    }
    if (destination?.type && node.type.meta && node.kind === "element" && !slotOf(node, "href"))
      this.keepDefaults(node, node.type.meta, used);
  }

  private rewriteTag(node: ModelNode, { type, feature }: Destination): void {
    const { editor } = this;
    const xml = elementOf(node);
    const written = node.slots.find((slot) => slot.feature.role === "type")?.attribute;
    if (feature && feature.xmlName !== node.feature.meta?.xmlName)
      editor.renameTag(xml, qualify(prefixOf(xml.name), feature.xmlName));
    if (!type) return;
    if (written) editor.setValue(written, this.nameOf(type, xml, written.value, node.type.meta));
    if (!feature) editor.renameTag(xml, this.nameOf(type, xml, xml.name, node.type.meta));
    else if (!written && type !== feature.type && !type.abstract)
      editor.insert(
        xml.start + 1 + xml.name.length,
        ` ${editor.qualified(xml.scope, XSI, "xsi", "type")}="${this.nameOf(type, xml)}"`,
      );
  }

  /** A name stays as it was written unless its class has another now. */
  private nameOf(type: MetaClass, { scope }: XmlElement, written?: string, old?: MetaClass): string {
    const isOwnName = written === undefined || [old?.name, old?.xmlName].includes(localName(written));
    const isKept = written !== undefined && (!isOwnName || [type.name, type.xmlName].includes(localName(written)));
    return this.editor.qualified(
      scope,
      type.package.nsUri,
      type.package.prefix,
      isKept ? localName(written) : type.xmlName,
      written && prefixOf(written),
    );
  }

  private rewriteAttribute(node: ModelNode, slot: Slot, used: Set<MetaFeature>): void {
    const [owner, old, attribute] = [present(node.type.meta), present(slot.feature.meta), present(slot.attribute)];
    const now = this.translation.featureOf(owner, old);
    const reason =
      this.destinations.flawOfFeature(owner, old, now) ??
      (now && used.has(now) ? `${now.name} already has a value` : undefined);
    if (reason ?? !now) {
      // A default that is written out says nothing.
      if (!isSetToDefault(slot))
        this.destinations.lose({
          node,
          value: { label: old.name, text: slot.text, at: attribute },
          reason: present(reason),
        });
      return this.drop(attribute);
    }
    const feature = present(now);
    used.add(feature);
    if (feature.kind === "attribute" && feature.rule.many && !old.rule.many && /^$|\s/.test(slot.text))
      return this.turnIntoChild(node, attribute, feature);
    if (this.rewriteValues(node, slot, old, feature))
      this.editor.rename(
        { start: attribute.start, end: attribute.start + attribute.name.length },
        qualify(prefixOf(attribute.name), feature.xmlName),
      );
  }

  /** Returns whether a value is left. */
  private rewriteValues(
    node: ModelNode,
    slot: Slot,
    old: MetaFeature | undefined,
    now: MetaFeature | undefined,
  ): boolean {
    const { destinations, translation } = this;
    const isAttribute = old?.kind === "attribute";
    if (!old && !slot.values) return true;
    const texts = isAttribute && old.rule.many && slot.attribute ? words(slot.text) : [slot.text];
    const values =
      (isAttribute ? undefined : slot.values) ??
      texts.map((text): Value => ({ text, plain: text, type: undefined, target: undefined, form: undefined }));
    const kept: string[] = [];
    let isSame = true;
    for (const value of values) {
      const text =
        isAttribute && now ? translation.valueOf(old, now, value.text) : this.reference(node, value, old, now);
      const reason =
        text === undefined
          ? `${now?.name ?? ""} cannot hold ${value.text}`
          : destinations.isLost(value.target)
            ? `${value.text} refers to an element that has none`
            : ((value.target && !isAttribute ? destinations.flawOfClass(value.target.type.meta, now) : undefined) ??
              (old && now && kept.length >= mostOf(now, old)
                ? `${now.name} holds at most ${mostOf(now, old)}`
                : undefined));
      if (reason)
        destinations.lose({
          node,
          value: { label: featureOf(node, slot).label, text: value.text, at: slot.attribute },
          reason,
        });
      const whole = value.type === undefined ? value.text : `${value.type} ${value.text}`;
      if (!reason || this.options.keepsLosses) kept.push(text ?? whole);
      isSame &&= kept.at(-1) === whole && (!reason || this.options.keepsLosses === true);
    }
    if (isSame) return true;
    if (kept.length === 0)
      this.drop(node.kind === "value" ? elementOf(node) : (slot.attribute ?? slotSpan(node, slot)));
    else if (slot.attribute) this.editor.setValue(slot.attribute, kept.join(" "));
    else this.editor.replace(slotSpan(node, slot), escapeText(kept.join(" ")));
    return kept.length > 0;
  }

  /** With the class before it, where that is written or is now needed. */
  private reference(node: ModelNode, value: Value, old: MetaFeature | undefined, now: MetaFeature | undefined): string {
    const { translation } = this;
    const xml = elementOf(node);
    const text =
      value.form === "id"
        ? migratedId(translation, this.destinations, value)
        : value.form === "dotted" || !(old ?? value.target)
          ? value.text
          : migratedPath(translation, this.destinations, value);
    const named =
      value.type &&
      translation.from.metamodels.get(xml.scope.get(prefixOf(value.type)) ?? "")?.get(localName(value.type));
    const isImplied = value.type === undefined && node.kind === "element" && text.indexOf("#") > 0;
    const before = named || (isImplied ? old?.type : undefined);
    const type = translation.classOf(before);
    const name =
      type && (named || (type !== now?.type && !type.abstract))
        ? this.nameOf(type, xml, value.type, before)
        : value.type;
    return name === undefined ? text : `${name} ${text}`;
  }

  /** A value that was left out as the default is written where the default is now another. */
  private keepDefaults(node: ModelNode, owner: MetaClass, used: ReadonlySet<MetaFeature>): void {
    const { translation } = this;
    const xml = elementOf(node);
    for (const old of translation.from.featuresOf(owner)) {
      const now = old.rule.default !== undefined && isStored(old) ? translation.featureOf(owner, old) : undefined;
      if (!now || now.kind !== "attribute" || used.has(now) || findValue(node, old.xmlName)) continue;
      const value = translation.valueOf(old, now, present(old.rule.default));
      if (value === undefined && old.rule.literals)
        this.destinations.lose({
          node,
          value: { label: old.name, text: present(old.rule.default) },
          reason: `${now.name} cannot hold this default`,
        });
      if (value !== undefined && !sameDefault(value, now.rule.default) && isStored(now))
        this.editor.insert(
          xml.attributes.at(-1)?.end ?? xml.start + 1 + xml.name.length,
          ` ${now.xmlName}="${escapeAttribute(value)}"`,
        );
    }
  }

  /** In an attribute that holds many values, a space would cut this one in two. */
  private turnIntoChild(node: ModelNode, attribute: XmlAttribute, { xmlName }: MetaFeature): void {
    const xml = elementOf(node);
    const child = `<${xmlName}>${escapeText(attribute.value)}</${xmlName}>`;
    this.editor.remove(attribute);
    if (xml.end > xml.contentStart)
      this.editor.insert(xml.contentStart, blankBefore(this.file.document.text, xml.children[0]?.start ?? 0) + child);
    else this.editor.expand(xml, child);
  }

  private rewriteLocations({ attribute, values = [] }: Slot): void {
    const { translation, options } = this;
    const pairs = values.map(({ text }) => {
      const [uri = "", location = ""] = text.split(" ");
      const target = translation.from.metamodels.has(uri)
        ? translation.to.packages.find(({ nsUri }) => nsUri === translation.uriOf(uri))
        : undefined;
      if (!target) return text;
      const located =
        options.locate && isRelativeLink(location)
          ? location.replace(/^[^#]*\.ecore/i, () => options.locate?.(this.file.path, target) ?? "")
          : location;
      return `${target.nsUri} ${located}`;
    });
    if (attribute && pairs.some((pair, at) => pair !== values[at]?.text))
      this.editor.setValue(attribute, pairs.join(" "));
  }

  private drop(span: Span): void {
    if (!this.options.keepsLosses) this.editor.remove(span);
  }
}
