// `npm run bench` runs every part, and `npm run bench -- shapes matcher` some.
const PARTS = ["sizes", "growth", "shapes", "matcher", "latency", "markers", "java", "guards", "trees"];

for (const part of process.argv.length > 2 ? process.argv.slice(2) : PARTS) {
  if (!PARTS.includes(part)) throw new Error(`The parts are ${PARTS.join(", ")}.`);
  console.log(`\n# ${part}`);
  await import(`./${part}.mjs`);
}
