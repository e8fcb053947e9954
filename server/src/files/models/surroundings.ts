// Reads the files beside a model, when a sentence needs the name of an element in one.
import { readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { lazily, obtain } from "../../base/collections";
import { attempt } from "../../base/errors";
import type { Rules } from "../../knowledge/rules";
import { setLookup } from "../../model/outside";
import { readModels } from "../../model/read/read";
import { isRelativeLink } from "../../model/references/addresses";
import type { Model, ModelNode } from "../../model/types";
import { parseDocument } from "../../syntax/parse";
import type { XmlDocument } from "../../syntax/xml/tree";
import { isInside, onFile, readBytes } from "../disk";
import type { Surroundings } from "../snapshot";
import { boundOf, localPath } from "./knowledge";

export type { Surroundings };

/** No further than the repository or the project that a folder is in. */
export function onDiskAround(folder: string): Surroundings {
  const bound = lazily(() => boundOf(folder));
  const below = (place: string, depth: number): string[] =>
    (attempt(() => onFile(place, "read", () => readdirSync(place, { withFileTypes: true }))) ?? []).flatMap((entry) => {
      if (!entry.isDirectory()) return [join(place, entry.name)];
      return depth > 0 && !/^(\.|node_modules$)/.test(entry.name) ? below(join(place, entry.name), depth - 1) : [];
    });
  return {
    read: (path) => (isInside(bound(), path) ? attempt(() => readBytes(path)) : undefined),
    paths: () => below(bound(), 12),
  };
}

/** Finds the elements that some versions of a file link to. Each file is read once at most. */
export class NameFinder {
  private readonly models = new Map<Surroundings, Map<string, Model | null>>();
  private readonly names = new Map<Surroundings, Map<string, string>>();

  constructor(private readonly rules: Rules | undefined) {}

  /** The first of the places that has an element gives it. */
  serve(document: XmlDocument, path: string, places: readonly Surroundings[]): void {
    setLookup(document, (link, isByName) => {
      const [file, fragment] = [link.slice(0, link.indexOf("#")), link.slice(link.indexOf("#") + 1)];
      if (!isRelativeLink(file) || /\s/.test(file)) return undefined;
      for (const place of places) {
        const target = isByName ? this.named(place, basename(file)) : localPath(dirname(path), file);
        const found = target === undefined ? undefined : this.find(place, target, fragment, places);
        if (found) return found;
      }
      return undefined;
    });
  }

  private named(place: Surroundings, name: string): string | undefined {
    return obtain(this.names, place, () => new Map(place.paths().map((path) => [basename(path), path]))).get(name);
  }

  private find(
    place: Surroundings,
    path: string,
    fragment: string,
    places: readonly Surroundings[],
  ): ModelNode | undefined {
    const model = obtain(
      obtain(this.models, place, () => new Map<string, Model | null>()),
      path,
      () => {
        const bytes = place.read(path);
        const document = bytes && attempt(() => parseDocument(path, bytes));
        if (!document) return null;
        this.serve(document, path, places);
        return (
          attempt(() => readModels([[{ path: basename(path), document }]], { rules: this.rules }).sides[0]) ?? null
        );
      },
    );
    return model?.find(basename(path), fragment);
  }
}
