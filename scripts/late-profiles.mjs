// Bundles the classes of each profile as one string, which is parsed when a file of that format is first met.
// Start-up then only pays for the few fields by which a format is recognised.
import { readFileSync } from "node:fs";

function lateFormat({ classes, ...head }) {
  const text = JSON.stringify(JSON.stringify(classes));
  return `{ ${JSON.stringify(head).slice(1, -1)}, get classes() {
    return Object.defineProperty(this, "classes", { value: JSON.parse(${text}) }).classes;
  } }`;
}

export const lateProfiles = {
  name: "late-profiles",
  setup(build) {
    build.onLoad({ filter: /[\\/]knowledge[\\/]profiles[\\/].*\.json$/ }, ({ path }) => {
      const { formats } = JSON.parse(readFileSync(path, "utf8"));
      return { contents: `export default { formats: [${formats.map(lateFormat).join(", ")}] };`, loader: "js" };
    });
  },
};
