// Tells which namespaces are versions of one metamodel.
import { groupBy } from "../base/collections";
import type { Metamodels } from "../knowledge/metamodel";
import { MetamodelVersion } from "./metamodel-version";

/** Whether two namespaces differ only in numbers, and those of the first are higher. */
function isNewer(uri: string, than: string): boolean {
  return familyOf(uri) === familyOf(than) && uri.localeCompare(than, "en", { numeric: true }) > 0;
}

export function newestOf(uri: string, known: Iterable<string>): string | undefined {
  let newest = uri;
  for (const other of known) if (isNewer(other, newest)) newest = other;
  return newest === uri ? undefined : newest;
}

export function familyOf(uri: string): string {
  return uri.replace(/\d+([._]\d+)*/g, "0");
}

/** The version that has a package: its file, and the files that this one needs. */
export function versionWith(metamodels: Metamodels, uris: readonly string[]): MetamodelVersion {
  const classes = groupBy(
    [...metamodels.values()].flatMap((some) => [...some.values()]),
    (one) => one.package.document,
  );
  const documents = new Set(
    uris.flatMap((uri) => [...(metamodels.get(uri)?.values() ?? [])].map((one) => one.package.document)),
  );
  for (const document of documents) {
    for (const { supertypes, features } of classes.get(document) ?? [])
      for (const used of [...supertypes, ...[...features.values()].map(({ type }) => type)])
        if (used) documents.add(used.package.document);
  }
  return new MetamodelVersion([...documents]);
}
