// Compares the names in Java's texts by the types that they stand for, whatever their spelling.
import { present } from "../../base/collections";
import { baseName, folderOf } from "../../base/paths";
import { normalName, normalNames } from "../../base/patterns";
import type { Side } from "../../match/types";
import { captionIn, importedName, isType, packageNameOf, TYPE_NAME } from "../../model/references/java-scope";
import { isImport, isJava, mayNameTypes, namesIn, type Name } from "../../model/references/java-types";
import { slotOf, type Feature, type ModelNode, type Slot } from "../../model/types";
import { Tokens } from "../../syntax/java/tokens";
import type { Edit, Matched } from "../types";

/** The features whose text has stayed but names another type now, as `Date` does under another import. */
export function featuresWithOtherTypes(matched: Matched, from: ModelNode, to: ModelNode): Feature[] {
  return from.slots.flatMap((slot) => (otherTypesIn(matched, from, to, slot).length > 0 ? [slot.feature] : []));
}

/** Each such name in a slot of `from`, as both versions have it. None if the text has changed. */
export function otherTypesIn(matched: Matched, from: ModelNode, to: ModelNode, slot: Slot): [Name, Name][] {
  const other = slotOf(to, slot.feature.name);
  if (other?.text !== slot.text || !mayNameTypes(from, slot) || leadAlike(matched, slot, other)) return [];
  const now = namesIn(to, slot.text);
  return namesIn(from, slot.text)
    .map((name, at): [Name, Name] => [name, present(now[at])])
    .filter(([a, b]) => !sameMeaning(matched, a, b, true));
}

/** For an edit that leaves the text as it is, the names in it that stand for another type. */
export function otherTypesOf(matched: Matched, edit: Edit, side: Side): [Name, Name][] {
  const [from, to] = [edit.match.base, edit.match[side]];
  const slot = edit.kind === "slot" && from && isJava(from) ? slotOf(from, edit.feature.name) : undefined;
  return from && to && slot ? otherTypesIn(matched, from, to, slot) : [];
}

/** Whether an edit only makes a rename that `normalize` names, or writes the same types in another way. */
export function onlyRespells(matched: Matched, edit: Edit, side: Side): boolean {
  const [from, to] = [edit.match.base, edit.match[side]];
  const node = present(from ?? to);
  if (!isJava(node)) return false;
  const normal = (name: string): string => normalNames(patternsOf(matched), name);
  if (!from || !to) return isImport(node) && isFromCopyOfOwnPackage(node, normal);
  if (edit.kind === "path") return normalPath(from, normal) === normalPath(to, normal);
  const [old, now] = [from, to].map((one) => (edit.kind === "slot" ? slotOf(one, edit.feature.name) : undefined));
  if (!old || !now || old.text === now.text) return false;
  const isOwnName = old.feature.name === "name" && (isType(from) || from.feature.name === "package");
  if (isOwnName || [from, to].every((one) => isImport(one) && captionIn(one).endsWith("*")))
    return normal(old.text) === normal(now.text);
  return mayNameTypes(from, old) && sameButForSpelling(matched, [from, old.text], [to, now.text]);
}

/** A type needs an import once it, or its user, has gone from `shop` to `shop.custom`. */
function isFromCopyOfOwnPackage(node: ModelNode, normal: (name: string) => string): boolean {
  const written = captionIn(node);
  const [own, other] = [
    packageNameOf(node),
    written.endsWith("*") ? importedName(written) : written.replace(/\.[^.]*$/, ""),
  ];
  return !written.startsWith("static ") && own !== other && normal(own) === normal(other);
}

/** Its folder ends in its package, if the sources are laid out as usual. */
function normalPath(file: ModelNode, normal: (name: string) => string): string {
  const { path } = present(file.file);
  const [folder, home] = [folderOf(path).replaceAll("/", "."), packageNameOf(file)];
  const root = `.${folder}`.endsWith(`.${home}`) ? folder.slice(0, -home.length) : undefined;
  const name = normal(baseName(path).replace(/\.java$/i, ""));
  return `${root === undefined ? normal(folder) : root + normal(home)}/${name}`;
}

type Text = readonly [holder: ModelNode, text: string];

function sameButForSpelling(matched: Matched, ...texts: [Text, Text]): boolean {
  const [olds = [], news = []] = texts.map(([node, text]) => namesIn(node, text));
  const [[holder, old], [, now]] = texts;
  if (olds.length !== news.length || tokensBeside(olds, old) !== tokensBeside(news, now)) return false;
  return olds.every((a, at) => {
    const b = present(news[at]);
    const isCall = old[a.start + a.text.length] === "(" && !/(\bnew |@)$/.test(old.slice(0, a.start));
    const mayNormalise = !isCall || lastStepOf(a) === lastStepOf(b);
    return sameMeaning(matched, a, b, mayNormalise && (isImport(holder) || a.text === b.text || (!a.type && !b.type)));
  });
}

function tokensBeside(names: readonly Name[], text: string): string {
  const rest = names.reduceRight(
    (all, one) => `${all.slice(0, one.start)}_${all.slice(one.start + one.text.length)}`,
    text,
  );
  return new Tokens(rest).code.map((token) => token.text).join(" ");
}

/** Types among the sources are the same if they are matched. Others go by their qualified names. */
function sameMeaning(matched: Matched, a: Name, b: Name, mayNormalise: boolean): boolean {
  if (a.qualified.some((name) => b.qualified.includes(name))) return true;
  if (a.type && b.type) return matched.matching.of(a.type) === matched.matching.of(b.type) && a.rest === b.rest;
  const normal = (name: string): string => normalTypes(patternsOf(matched), name);
  return mayNormalise && a.qualified.map(normal).some((name) => b.qualified.map(normal).includes(name));
}

/** Only what looks like a package and its types is stripped, and so no variable, method or constant. */
function normalTypes(patterns: readonly string[], name: string): string {
  const steps = name.split(".");
  const first = steps.findIndex((step) => /\p{Lu}/u.test(step));
  if (first < 0 || !/^\p{Lu}/u.test(steps[first] ?? "")) return name;
  const home = first > 1 || TYPE_NAME.test(steps[first] ?? "") ? patterns : [];
  return [
    normalNames(home, steps.slice(0, first).join(".")),
    ...steps.slice(first).map((step) => (TYPE_NAME.test(step) ? normalName(patterns, step) : step)),
  ].join(".");
}

/** A quick test for the usual case: equal texts that rest on equal imports and lead to matched types. */
function leadAlike({ matching }: Matched, a: Slot, b: Slot): boolean {
  const [own, others] = [a.values?.[0]?.parts ?? [], b.values?.[0]?.parts ?? []];
  return (
    own.length === others.length &&
    own.every(({ target }, at) => {
      const other = present(others[at]).target;
      return isImport(target) ? captionIn(target) === captionIn(other) : matching.of(target) === matching.of(other);
    })
  );
}

function lastStepOf({ text }: Name): string {
  return text.slice(text.lastIndexOf(".") + 1);
}

function patternsOf({ options }: Matched): readonly string[] {
  return options.rules?.normalize ?? [];
}
