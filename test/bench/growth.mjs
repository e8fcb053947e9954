// What ten times the size costs with a team's constraints, in JSON, and with many conflicts.
import { edited, generate, written } from "./generate.mjs";
import { CLI, median, run, saved } from "./measure.mjs";

const constraint = (id, holds) => ({ id, message: `{} breaks ${id}`, severity: "error", holds });
const RULES = {
  version: 1,
  formats: [
    {
      name: "Team",
      namespaces: ["http://www.eclipse.org/emf/2002/Ecore"],
      classes: {
        EClass: {
          constraints: [constraint("few-users", { feature: "users(eType)", atMost: 100 })],
          unique: [
            { id: "case", message: "{} is there twice", of: "eStructuralFeatures", key: ["name"], ignoreCase: true },
          ],
        },
        EReference: { constraints: [constraint("named-target", { feature: "eType.owner.nsURI", empty: false })] },
      },
    },
  ],
};

function withConstraints(size) {
  const model = generate(size);
  const texts = [model, edited(model, 0.01, { half: 0 }), edited(model, 0.01, { half: 1 })];
  const files = texts.map((version, at) => saved(`${at}.ecore`, written(version, false).text));
  return { files, flags: ["--rules", saved("team.json", JSON.stringify(RULES))], status: 0 };
}

/** A Node-RED flow of chained nodes. Each side renames 1% of them. */
function inJson(size) {
  const idOf = (at) => `f${(at % size).toString(16).padStart(15, "0")}`;
  const flow = (side) => [
    { id: "tab", type: "tab", label: "Flow" },
    ...Array.from({ length: size }, (_, at) => ({
      id: idOf(at),
      type: "function",
      z: "tab",
      name: `${at % 100 === side ? "renamed" : "step"} ${at}`,
      x: at,
      y: 40,
      wires: [[idOf(at + 1)]],
    })),
  ];
  const files = [-1, 0, 1].map((side) => saved(`flows${side}.json`, JSON.stringify(flow(side), null, 2)));
  return { files, flags: [], status: 0 };
}

/** Both sides give every tenth element another default. */
function withConflicts(size) {
  const { text } = written(generate(size), true);
  const version = (value) => text.replace(/xmi:id="_f\d+_0" name="\w+"/g, `$& defaultValueLiteral="${value}"`);
  const files = ["1", "2", "3"].map((value) => saved(`${value}.ecore`, version(value)));
  return { files, flags: [], status: 1 };
}

const KINDS = [
  ["constraints", withConstraints, 10_000],
  ["JSON", inJson, 3_000],
  ["conflicts, one in ten elements", withConflicts, 5_000],
];

for (const [title, make, size] of KINDS) {
  const [small, large] = [size, 10 * size].map((count) => {
    const { files, flags, status } = make(count);
    const commands = {
      merge: () => run([CLI, "merge", ...files, ...flags, "-o", saved("merged", "")], status),
      ...(status === 0 && { check: () => run([CLI, "check", files[0], ...flags]) }),
    };
    return Object.entries(commands).map(([name, command]) => {
      const runs = Array.from({ length: 3 }, command);
      const [seconds, megabytes] = ["seconds", "megabytes"].map((key) => median(runs.map((one) => one[key])));
      return { name, seconds, megabytes };
    });
  });
  large.forEach(({ name, seconds, megabytes }, at) => {
    const [time, memory] = [seconds / small[at].seconds, megabytes / small[at].megabytes].map((one) => one.toFixed(1));
    console.log(
      `${name} with ${title}, ${10 * size} elements: ${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB; grew ${time} times in time, and ${memory} in memory`,
    );
  });
}
