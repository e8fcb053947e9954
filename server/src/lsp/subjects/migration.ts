import { basename, dirname } from "node:path";
import { present } from "../../base/collections";
import { InputError } from "../../base/errors";
import { accept, outcomeOf, undecided } from "../../engine/engine";
import { newestOf } from "../../evolve/versions";
import { findRules, gatherMetamodels } from "../../files/models/knowledge";
import { locatorFrom, Upgrader, urisIn } from "../../files/models/metamodel-versions";
import { declaredIn } from "../../files/models/namespaces";
import { WatchedFile } from "../../files/watched";
import { encode } from "../../syntax/encoding";
import { parseXml } from "../../syntax/xml/parse";
import { loadedFile, type LoadContext, type Loaded } from "./loaded";

/** What has no place in the new version shows as a deletion, and saving asks about it. */
export function loadMigration(path: string, { unsaved, options }: LoadContext): Loaded {
  const target = new WatchedFile(path, unsaved[path]);
  const [folder, document] = [dirname(path), parseXml(path, target.bytes)];
  const found = findRules(undefined, [folder]);
  const files = [{ path: basename(path), document }];
  const upgrader = new Upgrader(found, [
    ...gatherMetamodels([{ document, folder }], options.metamodels, found.rules).values(),
  ]);
  upgrader.search(folder, [...urisIn(files)]);
  const known = upgrader.documents.flatMap(({ text }) => declaredIn(text));
  const migration = upgrader.upgrade(files, (uri) => upgrader.successorsOf(uri).at(-1) ?? newestOf(uri, known), {
    locate: locatorFrom(folder),
  });
  if (migration.files === files)
    throw new InputError(path, "no newer version of its metamodel is at hand, or the old one is not");
  const { text, encoding } = present(migration.files[0]).document;
  const [ours, theirs] = [
    { name: path, path, bytes: target.bytes },
    { name: `${path} (migrated)`, path, bytes: encode(text, encoding) },
  ];
  const loaded = loadedFile({ ours, theirs }, [target], { ours: basename(path), theirs: "migrated" });
  let whole = (): string | undefined => undefined;
  return {
    ...loaded,
    startsAccepted: true,
    compare(given) {
      const comparison = loaded.compare({ ...given, migrate: false });
      whole = () => outcomeOf(comparison, accept(undecided(comparison), comparison.differences)).files[0]?.text;
      return comparison;
    },
    questions: () => [
      ...migration.losses.slice(0, 5).map(({ reason }) => `${reason}.`),
      ...(migration.losses.length > 5 ? [`${migration.losses.length - 5} more values have no place.`] : []),
    ],
    // The migration also writes out old defaults, which are no differences.
    write: (outcome, to, complete) =>
      loaded.write(
        {
          ...outcome,
          files: outcome.files.map((file) => (file.text === whole() ? { ...file, bytes: theirs.bytes } : file)),
        },
        to,
        complete,
      ),
  };
}
