// Checks how a model is spread over files: folders against what lists them, and what stands in the wrong file or in two.
import { groupBy, lazily, present } from "../base/collections";
import { baseName, folderOf, normalizePath } from "../base/paths";
import { matchesAny } from "../base/patterns";
import { elementsAt } from "../model/feature-paths";
import { companionFeatureOf, folderRuleOf, isOwner, listedFolder, listedPatterns, listingsOf } from "../model/folders";
import { rootsOf } from "../model/references/resolver";
import { contentOf, fileOf, identityOf, isWrapper, type Model, type ModelNode } from "../model/types";
import { faultAt, nameOf, type Fault, type Surroundings } from "./fault";

export function* folderFaults({ root }: Model, surroundings: Surroundings): Iterable<Fault> {
  for (const file of root.children) {
    const top = file.children.find(({ kind }) => kind === "element");
    if (!top || !isOwner(present(file.file))) continue;
    const namesIn = (folder: string): readonly string[] => surroundings.namesIn(file, folder) ?? [];
    if (namesIn("").length === 0) continue;
    yield* withoutOwner(top, namesIn);
    yield* outOfStep(file, top, namesIn);
  }
}

type NamesIn = (folder: string) => readonly string[];

const foldersIn = (namesIn: NamesIn, folder: string): string[] =>
  namesIn(folder).flatMap((name) => (name.endsWith("/") ? [name.slice(0, -1)] : []));

/** The folders below an owner's that hold models, but have no owner of their own. */
function* withoutOwner(top: ModelNode, namesIn: NamesIn): Iterable<Fault> {
  const { owner = "", holds } = folderRuleOf(present(top.file)) ?? {};
  if (holds === undefined) return;
  const holdsModels = (folder: string): boolean =>
    namesIn(folder).some((name) => (name.endsWith("/") ? holdsModels(folder + name) : matchesAny(holds, name)));
  for (const name of foldersIn(namesIn, "")) {
    const wanted = owner.replaceAll("*", () => name);
    if (namesIn(`${name}/`).includes(wanted) || !holdsModels(`${name}/`)) continue;
    yield {
      node: top,
      check: "missing-file",
      about: undefined,
      subject: name,
      problem: `the folder ${name} in ${nameOf(top)} has no ${wanted}, so the model does not load`,
      advice: "Restore that file, or move what the folder holds to another.",
    };
  }
}

/** What a file lists and the disk lacks, and the reverse. */
function* outOfStep(file: ModelNode, top: ModelNode, namesIn: NamesIn): Iterable<Fault> {
  const listings = groupBy(listingsOf(file), ({ pattern }) => pattern);
  for (const pattern of new Set(listedPatterns(present(file.file)).values())) {
    const own = listings.get(pattern) ?? [];
    const needed = (name: string): string => baseName(pattern).replaceAll("*", () => name);
    const isWhole = (name: string): boolean =>
      namesIn(listedFolder(pattern, name)).some((one) => matchesAny(needed(name), one));
    for (const { node, name } of own) {
      // A dotted name is a reference, and has the check of those.
      if (needed(name) === "" || isWhole(name) || (node.kind === "value" && contentOf(node)?.text !== name)) continue;
      yield {
        node,
        slot: node.kind === "value" ? contentOf(node) : undefined,
        check: "missing-file",
        about: node,
        subject: "",
        problem: `${nameOf(top)} lists ${name}, but there is no ${listedFolder(pattern, name)}${needed(name).split("|")[0] ?? ""}`,
        advice: "Restore that file, or remove the entry.",
      };
    }
    const names = new Set(own.map(({ name }) => name.toLowerCase()));
    const around = `${folderOf(folderOf(pattern))}/`;
    for (const name of foldersIn(namesIn, around).filter((one) => !names.has(one.toLowerCase()))) {
      const folder = normalizePath(around + name).replace(/^(\.\.\/)+/, "");
      const isBare = !isWhole(name) && needed(name) !== "";
      yield {
        node: top,
        check: "unlisted-folder",
        about: undefined,
        subject: folder,
        problem: `${nameOf(top)} does not list ${folder}, so its tool does not see the files in there`,
        advice: isBare ? "They are left over: delete them, or restore their owner." : "List it, or delete the folder.",
      };
    }
  }
}

export function* idsInTwoFiles({ root, nodes }: Model, surroundings: Surroundings): Iterable<Fault> {
  const byFile = lazily(() => groupBy(nodes, fileOf));
  for (const file of root.children) {
    const shared = surroundings.sharedIds(file);
    // A copy of a whole file is one problem.
    const told = new Set<string>();
    for (const node of (shared.size ? byFile().get(file) : undefined) ?? []) {
      const id = identityOf(node) ?? "";
      const other = shared.get(id);
      if (other === undefined || (!file.file?.inSet && told.size === told.add(other).size)) continue;
      yield {
        node,
        slot: node.slots.find(({ feature, text }) => feature.role.endsWith("id") && text === id),
        check: "duplicate-id",
        about: undefined,
        subject: id,
        problem: `the id of ${nameOf(node)} is also used in ${other}`,
        advice: "Keep the element in one file, or give it another id.",
      };
    }
  }
}

/** Roots that belong in the file of their element. A file that has nothing else is meant to keep them apart. */
export function* companionsElsewhere({ nodes }: Model, { nodeOf }: Surroundings): Iterable<Fault> {
  const roots = nodes.filter((node) => node.kind === "element" && node.parent && isWrapper(node.parent));
  for (const [file, own] of groupBy(roots, fileOf)) {
    const hasOthers = rootsOf(file, (node) => node).some((node) => !companionFeatureOf(node));
    for (const node of hasOthers ? own : []) {
      const feature = companionFeatureOf(node);
      const [subject] = feature ? elementsAt(node, feature.local, { outside: nodeOf }) : [];
      if (!subject || subject.file === file.file) continue;
      const problem = `${node.type.label} is applied to ${nameOf(subject)}, which is in ${baseName(present(subject.file).path)}`;
      yield faultAt(
        "wrong-file",
        { node },
        "",
        problem,
        "Move it to that file, or it is lost when that is opened alone.",
      );
    }
  }
}
