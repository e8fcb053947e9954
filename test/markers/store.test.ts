import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { buildSync } from "esbuild";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { MarkerStore } from "../../server/src/markers/store";
import { scratch } from "../support/scratch";

const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 1 } };
// Objects 1 and "1" are different; each object is inside one top object.
const TOPS = new Map([
  ["A", "A"],
  [1, "A"],
  ["1", "A"],
  ["B", "B"],
  [2, "B"],
]);
const marker = (project, object, source = object, check = "c", severity = "error") => ({
  project,
  file: `${TOPS.get(object)}.xmi`,
  object,
  top: TOPS.get(object),
  source,
  sourceTop: TOPS.get(source),
  check,
  severity,
  message: "m",
  range,
});
const sorted = (markers) => markers.map((one) => JSON.stringify(Object.entries(one).sort())).sort();

test("the store does what a plain list does, in snapshots and after a restart too", () => {
  const [project, object, check, severity] = [["p", "q"], [...TOPS.keys()], ["c", "d"], ["error", "warning"]].map(
    (values) => fc.constantFrom(...values),
  );
  const kinds = [
    "set",
    "set",
    "setAll",
    "remove",
    "removeFrom",
    "removeCheck",
    "removeContained",
    "severity",
    "commit",
    "commitAll",
    "snapshot",
    "reindex",
  ];
  const step = fc.record({
    kind: fc.constantFrom(...kinds),
    project,
    object,
    other: object,
    check,
    severity,
    made: fc.array(fc.tuple(object, check), { maxLength: 3 }),
  });
  const { root } = scratch();
  let run = 0;
  const law = (steps) => {
    const folder = join(root, String(run++));
    const store = new MarkerStore({ folder });
    store.addIndex("both", (one) => `${one.check} ${one.severity}`);
    let [working, committed] = [[], []];
    const snapshots = [];
    for (const { kind, project, object, other, check, severity, made } of steps) {
      const drop = (isGone) => (working = working.filter((one) => one.project !== project || !isGone(one)));
      const fresh = (on) => made.map(([source, id]) => marker(project, on, source, id, severity));
      if (kind === "set" || kind === "setAll") {
        const batch = new Map((kind === "set" ? [object] : [object, other]).map((one) => [one, fresh(one)]));
        if (kind === "set") store.set(project, object, fresh(object));
        else store.setAll(project, batch);
        working = [...drop((one) => batch.has(one.object) || batch.has(one.top)), ...[...batch.values()].flat()];
      } else if (kind === "remove") {
        store.remove(project, object);
        drop((one) => [one.object, one.top, one.source, one.sourceTop].includes(object));
      } else if (kind === "removeFrom") {
        store.removeFrom(project, object, other, check);
        drop((one) => one.object === object && one.source === other && one.check === check);
      } else if (kind === "removeCheck") {
        store.removeCheck(project, check);
        drop((one) => one.check === check);
      } else if (kind === "removeContained") {
        store.removeContained(project, TOPS.get(object), [object]);
        drop((one) => one.object === object || one.source === object);
      } else if (kind === "severity") {
        store.setSeverities(project, { [check]: severity });
        working = working.map((one) => (one.project === project && one.check === check ? { ...one, severity } : one));
      } else if (kind === "commit" || kind === "commitAll") {
        store.commit(kind === "commit" ? [project] : undefined);
        const isIn = (one) => kind === "commitAll" || one.project === project;
        committed = [...committed.filter((one) => !isIn(one)), ...working.filter(isIn)];
      } else if (kind === "reindex") store.reindex(project, made.length ? [object] : undefined);
      else snapshots.push([store.reader(["p", "q"]), committed]);

      for (const [reader, expected] of [...snapshots, [store.reader(["p", "q"]), committed]]) {
        expect(sorted(reader.find())).toEqual(sorted(expected));
        expect(reader.count({ object, check })).toBe(
          expected.filter((one) => one.object === object && one.check === check).length,
        );
        expect(reader.countBy("both", { file: "A.xmi" }).get("c error") ?? 0).toBe(
          expected.filter((one) => one.top === "A" && one.check === "c" && one.severity === "error").length,
        );
      }
    }
    expect(sorted(new MarkerStore({ folder }).reader(["p", "q"]).find())).toEqual(sorted(committed));
  };
  fc.assert(fc.property(fc.array(step, { maxLength: 30, size: "max" }), law), { seed: 4, numRuns: 200 });
});

test("it commits by itself, and tells listeners of the files that changed", () => {
  vi.useFakeTimers();
  const store = new MarkerStore({ period: 1000 });
  const heard = [];
  store.onCommit((project, files) => heard.push([project, [...files], store.reader().count()]));
  for (const check of ["c", "d"]) {
    store.set("p", "A", [marker("p", 1)]);
    store.set("p", "B", [marker("p", 2, 2, check)]);
    vi.advanceTimersByTime(1000);
  }
  vi.useRealTimers();
  expect(heard).toEqual([
    ["p", ["A.xmi", "B.xmi"], 2],
    ["p", ["B.xmi"], 2],
  ]);
});

test("filters hide markers only from readers that want them, and reindexing is whole or not at all", () => {
  const store = new MarkerStore();
  let owners = { A: "ann", B: "ann" };
  store.addIndex("owner", ({ top }) => owners[top].toUpperCase());
  store.setAll(
    "p",
    new Map([
      ["A", [marker("p", 1)]],
      ["B", [marker("p", 2, 2, "d")]],
    ]),
  );
  store.commit();
  store.setFilters([({ check }) => check !== "d"]);
  const all = () => store.reader(["p"], { filtered: false });
  expect([store.reader().count(), all().count({ owner: "ANN" })]).toEqual([1, 2]);
  owners = { A: "bob" };
  expect(() => store.reindex("p")).toThrow();
  expect(all().count({ owner: "ANN" })).toBe(2);
  store.reindex("p", ["A"]);
  expect([all().count({ owner: "ANN" }), all().count({ owner: "BOB" })]).toEqual([1, 1]);
});

test("doubt outlasts restarts, commits and failed recoveries", async () => {
  const { root: folder } = scratch();
  new MarkerStore({ folder }).set("p", "A", [marker("p", 1)]);
  const second = new MarkerStore({ folder });
  second.set("p", "B", [marker("p", 2)]);
  second.commit();
  await expect(second.recover("p", () => Promise.reject(new Error("no")))).rejects.toThrow("no");
  const third = new MarkerStore({ folder });
  expect(third.inDoubt("p")).toEqual(["A"]);
  await third.recover("p", async (objects) => third.set("p", objects[0], [marker("p", 1)]));
  const fourth = new MarkerStore({ folder });
  expect([fourth.inDoubt("p"), fourth.reader(["p"]).count()]).toEqual([[], 2]);
});

test("a cut-off commit is dropped, a damaged store is rebuilt, and one that cannot be written still works", () => {
  const { root: folder } = scratch();
  const warnings = [];
  const reopened = (place = folder) => {
    const store = new MarkerStore({ folder: place, warn: (message) => warnings.push(message) });
    const found = store.reader(["p"]).count();
    store.set("p", "A", [marker("p", 1)]);
    store.commit();
    return [found, store.reader().count(), warnings.splice(0).length > 0];
  };
  reopened();
  const path = join(folder, readdirSync(folder)[0]);
  appendFileSync(path, '0123456789ab {"commit":[["A",[');
  expect(reopened()).toEqual([1, 1, false]);
  writeFileSync(path, readFileSync(path, "utf8").replace("error", "errer"));
  expect([reopened(), reopened()]).toEqual([
    [0, 1, true],
    [1, 1, false],
  ]);
  expect(reopened(path)).toEqual([0, 1, true]);
});

test("after SIGKILL the store holds one whole commit, no older than the last that was reported", async () => {
  const { root } = scratch();
  const contents = `import { MarkerStore } from "./server/src/markers/store";
    import { writeSync } from "node:fs";
    const store = new MarkerStore({ folder: process.argv[2] });
    for (let round = 1; round < 100000; round++) {
      for (let top = 0; top < 20; top++) store.set("p", top, Array.from({ length: 100 }, () => ({ ...${JSON.stringify(marker("p", 1))}, top, object: top, message: String(round) })));
      writeSync(1, round + "\\n");
      store.commit();
    }`;
  buildSync({
    stdin: { contents, resolveDir: resolve(".") },
    bundle: true,
    platform: "node",
    outfile: join(root, "writer.cjs"),
  });
  for (const rounds of [2, 3, 5, 8, 9, 10]) {
    const folder = join(root, String(rounds));
    const writer = spawn(process.execPath, [join(root, "writer.cjs"), folder]);
    let begun = 0;
    writer.stdout.on("data", (chunk) => {
      begun = Number(String(chunk).trim().split("\n").at(-1));
      if (begun >= rounds) writer.kill("SIGKILL");
    });
    await once(writer, "close");
    const store = new MarkerStore({ folder, warn: (message) => expect.fail(message) });
    const messages = store
      .reader(["p"])
      .find()
      .map(({ message }) => Number(message));
    expect([messages.length, new Set(messages).size]).toEqual([2000, 1]);
    expect([begun - 1, begun]).toContain(messages[0]);
    if (messages[0] < begun) expect(store.inDoubt("p")).toHaveLength(20);
  }
});
