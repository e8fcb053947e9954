// Two copies of 2,000 Java files, in which every tenth class is renamed and every file differs.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { CLI, run, saved, top } from "./measure.mjs";

const nameOf = (at, side) => `Part${at}${side === "custom" && at % 10 === 0 ? "Custom" : ""}`;
const method = (at, other, extra) => `
    /** Step ${at}. */
    public int step${at}(${other} next, List<String> names) {
        int sum = count * ${at};
        for (String name : names) {
            if (name.length() > ${at}) {
                sum += next.step0(null, names);${extra}
            } else {
                log("skipped " + name);
            }
        }
        return sum;
    }
`;

for (const side of ["original", "custom"]) {
  mkdirSync(join(top, side, "shop"), { recursive: true });
  for (let at = 0; at < 2000; at++) {
    const extra = (step) => (side === "custom" && step === at % 12 ? "\n                log(name);" : "");
    const methods = Array.from({ length: 12 }, (_, step) =>
      method(step, nameOf((at + step) % 2000, side), extra(step)),
    );
    const source = `package shop;\n\nimport java.util.List;\n\npublic class ${nameOf(at, side)} {\n    private int count;\n${methods.join("")}}\n`;
    saved(join(side, "shop", `${nameOf(at, side)}.java`), source);
  }
}
const folders = ["original", "custom"].map((side) => join(top, side));
const rules = saved("java.json", JSON.stringify({ version: 1, java: true, normalize: ["*Custom"] }));
const PARSE = `for (const folder of process.argv.slice(1)) for (const name of fs.readdirSync(folder + "/shop"))
  require("@lezer/java").parser.parse(fs.readFileSync(folder + "/shop/" + name, "utf8"));`;
const [ours, bare] = [run([CLI, "diff", ...folders, "--rules", rules], 1), run(["-e", PARSE, ...folders])];
console.log(
  `diff, 2,000 Java files: ${ours.seconds.toFixed(1)} s, ${(ours.seconds / bare.seconds).toFixed(1)} times a bare parse, ${ours.megabytes.toFixed(0)} MB`,
);
