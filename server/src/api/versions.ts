import { randomBytes } from "node:crypto";
import { resolve } from "node:path";
import { loadThings, textOfThings, type LoadedThings } from "../evolve/objects/instance";
import { cloneThings, Thing, thingOf } from "../evolve/objects/objects";
import type { VirtualVersion } from "../evolve/objects/virtual";
import { Changed, writeBytes } from "../files/disk";
import { WatchedFile } from "../files/watched";
import { encode } from "../syntax/encoding";
import { parseXml } from "../syntax/xml/parse";
import type { AnyView, Instance, Versions } from "./types";

type AnyObject = AnyView[string][string];

export function viewOver(versions: readonly VirtualVersion[]): Versions<AnyView> {
  const versionNamed = (name: string): VirtualVersion => {
    const version = versions.find((one) => one.name === name);
    if (!version) throw new TypeError(`The versions are ${versions.map((one) => one.name).join(", ")}.`);
    return version;
  };
  const faceOf = ({ face }: Thing): AnyObject => face as AnyObject;
  const save = (faces: readonly unknown[], path: string, loaded?: LoadedThings): Uint8Array => {
    const roots = faces.map(thingOf);
    if (new Set(roots.map(({ type }) => type.version)).size !== 1)
      throw new TypeError("A file needs at least one root, and all of one version.");
    if (loaded && roots[0]?.type.version !== loaded.roots[0]?.type.version)
      throw new TypeError("Save objects of another version as a new file.");
    const all = roots.flatMap((root) => root.all);
    // In a file that has ids, a new object gets one too.
    const ids = new Set<string | undefined>([undefined]);
    for (const thing of all.some(({ xmiId }) => xmiId !== undefined)
      ? all.toSorted((a, b) => Number(loaded?.places.has(b)) - Number(loaded?.places.has(a)))
      : []) {
      if (!loaded?.places.has(thing) && ids.has(thing.xmiId)) thing.xmiId = `_${randomBytes(16).toString("base64url")}`;
      ids.add(thing.xmiId);
    }
    const { text, encoding } = textOfThings(path, roots, loaded);
    return encode(text, encoding);
  };
  return {
    load(path): Instance<AnyView> {
      const file = new WatchedFile(path, undefined);
      const loaded = loadThings(parseXml(path, file.bytes), versions);
      const roots = loaded.roots.map(faceOf);
      return {
        version: loaded.roots[0]?.type.version.name ?? "",
        roots,
        save(to = path) {
          const bytes = save(roots, to, loaded);
          if (resolve(to) !== resolve(path)) return writeBytes(to, bytes);
          if (file.hasChanged(undefined)) throw new Changed(path);
          file.write(bytes);
        },
      };
    },
    create(version, name) {
      const type = versionNamed(version).classes.get(name);
      if (!type || type.meta.abstract) throw new TypeError(`${version} has no class ${name} that can have instances.`);
      return faceOf(new Thing(type));
    },
    clone: (objects, version) => cloneThings(objects.map(thingOf), versionNamed(version)).map(faceOf) as never,
    save: (roots, path) => writeBytes(path, save(roots, path)),
  };
}
