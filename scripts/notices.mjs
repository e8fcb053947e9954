// Writes the licence notices of every package that the build has put into a bundle.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

/** `metafiles` are esbuild's records of what it read. `others` are packages that the build takes data from. */
export function writeNotices(path, metafiles, others) {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const notices = [...new Set([...folders, ...others.map((name) => `node_modules/${name}`)].map(noticeOf))].sort();
  const rule = `\n\n${"=".repeat(100)}\n\n`;
  writeFileSync(path, `${["Model Merge bundles these packages.", ...notices].join(rule)}\n`);
}

function noticeOf(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const texts = readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice|third-?party)/i.test(file))
    .map((file) => readFileSync(`${folder}/${file}`, "utf8").trim());
  if (!license && texts.length === 0) throw new Error(`${name} states no licence, so it cannot be bundled`);
  const withoutText = `Copyright (c) ${author?.name ?? author}. The package has no licence file; the terms of ${license} stand in full elsewhere in this file.`;
  return [`${name} ${version} (${license ?? "see below"})`, ...(texts.length ? texts : [withoutText])].join("\n\n");
}
