// Shapes on which a careless algorithm is quadratic, or runs out of stack.
import { edited, generate, randomFrom, written } from "./generate.mjs";
import { measure, saved } from "./measure.mjs";

const random = randomFrom(1);
const times = (length, make) => Array.from({ length }, (_, at) => make(at));
const list = (items) =>
  `<m:List xmlns:m="urn:list" xmlns:xmi="http://www.omg.org/XMI">\n${items.map((one) => `  <items ${one}/>\n`).join("")}</m:List>\n`;
const shuffled = (items) =>
  items
    .map((one) => [random(1e9), one])
    .sort(([a], [b]) => a - b)
    .map(([, one]) => one);
const named = times(100_000, (at) => `name="item${at}" size="${at % 7}"`);
const alike = times(5000, (at) => `kind="bolt" size="${at % 5}" x="${at % 70}" y="${Math.floor(at / 70)}"`);
const model = generate(20_000);

const SHAPES = {
  "100,000 siblings, 1% changed": [named, named.map((one, at) => (at % 100 ? one : `${one} note="n"`))].map(list),
  "100,000 siblings, shuffled": [named, shuffled(named)].map(list),
  "5,000 near-identical elements, all changed": [alike, alike.map((one) => one.replace("bolt", "screw"))].map(list),
  "20,000 elements, all renamed": [model, edited(model, 1, { kinds: ["rename"] })].map(
    (one) => written(one, false).text,
  ),
  "a chain of 50,000 requirements": [
    ['xmi:id="_0"'],
    times(50_001, (at) => `xmi:id="_${at}"${at ? ` next="_${at - 1}"` : ""}`),
  ].map(list),
};

for (const [title, texts] of Object.entries(SHAPES)) {
  const files = texts.map((text, at) => saved(`${at}.xmi`, text));
  measure(`diff, ${title}`, ["diff", ...files, "--format", "json"], files, 1);
  const choice = title.includes("chain") ? ["--only", "d50000"] : ["--all"];
  measure(`apply, ${title}`, ["apply", ...files, ...choice, "-o", saved("out.xmi", "")], files, 0);
}
