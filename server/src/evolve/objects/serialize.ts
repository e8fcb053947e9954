import { present } from "../../base/collections";
import type { MetaClass, MetaFeature } from "../../knowledge/metamodel";
import { freshPrefix } from "../../merge/text/declarations";
import { XSI } from "../../model/read/namespaces";
import { escapeAttribute, escapeText } from "../../syntax/xml/escape";
import { qualify } from "../../syntax/xml/tree";
import { Thing } from "./objects";

const XMI = "http://www.omg.org/XMI";

/** Writes objects as EMF does, and tells where each one's tag starts. */
export function serialize(roots: readonly Thing[], isWrapped: boolean): { text: string; places: Map<Thing, number> } {
  const all = roots.flatMap((root) => root.all);
  const wraps = isWrapped || roots.length !== 1;
  const paths = pathsOfThings(roots);
  const prefixes = new Map<string, string>([
    ["xmi", XMI],
    ["xsi", XSI],
  ]);
  const nameOf = ({ package: { nsUri, prefix: wanted }, xmlName }: MetaClass): string => {
    const known = [...prefixes].find(([, uri]) => uri === nsUri)?.[0];
    const prefix = known ?? (wanted && !prefixes.has(wanted) ? wanted : freshPrefix(prefixes, wanted));
    prefixes.set(prefix, nsUri);
    return qualify(prefix, xmlName);
  };
  for (const thing of all)
    for (const one of [thing, ...[...thing.values.keys()].flatMap((feature) => thing.objects(feature))])
      nameOf(one.type.meta);
  const declarations = ` xmi:version="2.0"${[...prefixes].map(([prefix, uri]) => ` xmlns:${prefix}="${escapeAttribute(uri)}"`).join("")}`;
  const idOf = (thing: Thing): string | undefined =>
    thing.xmiId ??
    [...thing.values].flatMap(([{ rule }, [value]]) => (rule.id && typeof value === "string" ? [value] : []))[0];
  const addressOf = (owner: Thing, feature: MetaFeature, target: Thing): string => {
    if (target.href !== undefined) return target.href;
    if (!paths.has(target))
      throw new TypeError(
        `${feature.name} of ${owner.type.name} refers to an object of class ${target.type.name} that is not in this file.`,
      );
    return idOf(target) ?? present(paths.get(target));
  };

  let text = `<?xml version="1.0" encoding="UTF-8"?>${wraps ? `\n<xmi:XMI${declarations}>` : ""}`;
  const places = new Map<Thing, number>();
  const put = (thing: Thing, indent: string, holder?: MetaFeature): void => {
    const typeOf = ({ type: { meta } }: Thing, feature: MetaFeature): string =>
      meta === feature.type ? "" : ` xsi:type="${nameOf(meta)}"`;
    const tag = holder?.xmlName ?? nameOf(thing.type.meta);
    text += `\n${indent}`;
    places.set(thing, text.length);
    text += `<${tag}${holder ? typeOf(thing, holder) : wraps ? "" : declarations}${thing.xmiId === undefined ? "" : ` xmi:id="${escapeAttribute(thing.xmiId)}"`}`;
    const children: (() => void)[] = [];
    for (const feature of thing.type.features.values()) {
      const { xmlName, kind, rule } = feature;
      const values = thing.values.get(feature) ?? [];
      const isInline =
        kind === "attribute"
          ? !rule.many
          : kind === "reference" && !thing.objects(feature).some(({ href }) => href?.includes("#"));
      if (isInline && values.length)
        text += ` ${xmlName}="${escapeAttribute(values.map((one) => (typeof one === "string" ? one : addressOf(thing, feature, one))).join(" "))}"`;
      for (const value of isInline ? [] : values) {
        const line = (markup: string) => (): void => void (text += `\n${indent}  ${markup}`);
        if (typeof value === "string") children.push(line(`<${xmlName}>${escapeText(value)}</${xmlName}>`));
        else if (kind === "containment" && value.href === undefined)
          children.push(() => put(value, `${indent}  `, feature));
        else
          children.push(
            line(
              `<${xmlName}${typeOf(value, feature)} href="${escapeAttribute(value.href ?? `#${addressOf(thing, feature, value)}`)}"/>`,
            ),
          );
      }
    }
    text += children.length ? ">" : "/>";
    for (const child of children) child();
    if (children.length) text += `\n${indent}</${tag}>`;
  };
  for (const root of roots) put(root, wraps ? "  " : "");
  return { text: `${text}${wraps ? "\n</xmi:XMI>" : ""}\n`, places };
}

function pathsOfThings(roots: readonly Thing[]): Map<Thing, string> {
  const paths = new Map(roots.map((root, at) => [root, roots.length > 1 ? `/${at}` : "/"]));
  for (const [thing, path] of paths) {
    for (const feature of [...thing.values.keys()].filter(({ kind }) => kind === "containment"))
      thing
        .objects(feature)
        .forEach((child, at) => paths.set(child, `${path}/@${feature.name}${feature.rule.many ? `.${at}` : ""}`));
  }
  return paths;
}
