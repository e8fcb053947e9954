// What it costs to stop damage: a merge with many new problems, and the hook on a large tree.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generate, written } from "./generate.mjs";
import { measureHook } from "./hook.mjs";
import { CLI, run, saved } from "./measure.mjs";

/** Each side puts another widget into the same cell of every grid. */
function problems(count) {
  const form = (extra) =>
    `<ui version="4.0"><widget name="w">\n${Array.from({ length: count }, (_, at) => `<widget name="w${at}"><layout name="l${at}">${extra(at)}</layout></widget>\n`).join("")}</widget></ui>\n`;
  const cell = (side) => (at) => `<item row="0" column="0"><widget name="${side}${at}"/></item>`;
  const files = [() => "", cell("ours"), cell("theirs")].map((extra, at) => saved(`${at}.ui`, form(extra)));
  return run([CLI, "merge", ...files, "-o", saved("out.ui", "")], 1).seconds;
}
const [few, many] = [300, 3000].map(problems);
console.log(`3,000 new problems: ${many.toFixed(1)} s, ${(many / few).toFixed(1)} times as long as 300`);

/** Each file has a class that extends one in the file before, in chains of ten. Each side edits one file. */
const { text } = written(generate(500), false);
const [, first] = /EClass" name="(\w+)"/.exec(text);
measureHook("1,000 Ecore files", (version, folder) => {
  for (let at = 0; at < 1000; at++) {
    const link = at % 10 ? ` eSuperTypes="${at - 1}.ecore#//p0/${first}"` : "";
    const isEdited = at === { ours: 503, theirs: 506 }[version];
    const added = `<eClassifiers xsi:type="ecore:EClass" name="Link"${link}${isEdited ? ' abstract="true"' : ""}/>`;
    const own = text.replaceAll('nsURI="urn:', `$&${at}`).replace("  <eSubpackages", `  ${added}\n$&`);
    writeFileSync(join(folder, `${at}.ecore`), own);
  }
});
