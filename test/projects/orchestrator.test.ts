import fc from "fast-check";
import { expect, test } from "vitest";
import { Orchestrator } from "../../server/src/projects/orchestrator";
import { STAGES } from "../../server/src/projects/scheduler";

const PROJECTS = ["a", "b", "c"];
const rank = (stage) => STAGES.indexOf(stage);
const flush = () => new Promise((resolve) => setImmediate(resolve));

/** Jobs and operations end only when the test says so, and every start is held to the rules. */
async function world() {
  const running = [];
  const log = [];
  const violations = [];
  const enter = (work) => {
    for (const other of running) {
      const [job, operation] = [work, other].sort((one) => (one.stage ? -1 : 1));
      const clashes =
        work.stage && other.stage
          ? true
          : job.stage
            ? operation.kind === "exclusive" ||
              (operation.kind === "half-exclusive" && rank(job.stage) <= rank(operation.after))
            : work.kind !== "background" || other.kind !== "background";
      if (clashes && work.projects.some((one) => other.projects.includes(one)))
        violations.push(JSON.stringify([work, other]));
    }
    return new Promise((finish) => running.push({ ...work, finish }));
  };
  const orchestrator = new Orchestrator({
    start: async (project, clean) => void log.push(`start ${project}${clean ? " clean" : ""}`),
    stop: async (project) => void log.push(`stop ${project}`),
    async job(project, stage, signal) {
      await enter({ projects: [project], stage });
      log.push(`${stage} ${project}${signal.aborted ? ` ${signal.reason}` : ""}`);
      return signal.aborted ? signal.reason : "complete";
    },
    onError: (error) => violations.push(String(error)),
  });
  orchestrator.setDependencies(
    new Map([
      ["b", ["a"]],
      ["c", ["b"]],
    ]),
  );
  const finish = async (at = 0) => {
    running.splice(at % running.length, 1)[0]?.finish();
    await flush();
  };
  const drain = async () => {
    for (await flush(); running.length;) await finish();
  };
  const operate = (spec) =>
    orchestrator
      .run({ name: "op", ...spec }, () => enter(spec))
      .then(
        () => "ended",
        () => "cancelled",
      );
  void orchestrator.start(PROJECTS);
  await drain();
  log.length = 0;
  return { orchestrator, running, log, violations, finish, drain, operate };
}

const project = fc.constantFrom(...PROJECTS);
const spec = fc.record({
  projects: fc.subarray(PROJECTS, { minLength: 1 }),
  kind: fc.constantFrom("exclusive", "half-exclusive", "background"),
  after: fc.constantFrom(undefined, ...STAGES),
});
const event = (kinds) =>
  fc.record({ kind: fc.constantFrom(...kinds), project, stage: fc.constantFrom(...STAGES), spec, at: fc.nat(9) });
const settings = { seed: Number(process.env.SEED ?? 5), numRuns: Number(process.env.RUNS ?? 300) };

test("random schedules break no exclusion, and all work ends", async () => {
  const events = fc.array(
    event([
      "request",
      "request",
      "operate",
      "operate",
      "try",
      "finish",
      "finish",
      "finish",
      "cancel",
      "restart",
      "cancelJobs",
    ]),
    { maxLength: 40, size: "max" },
  );
  const law = async (schedule) => {
    const { orchestrator, violations, finish, drain, operate, running } = await world();
    const awaited = [];
    for (const { kind, project, stage, spec, at } of schedule) {
      if (kind === "request") orchestrator.request(project, stage);
      if (kind === "operate") awaited.push(operate(spec));
      if (kind === "finish") await finish(at);
      if (kind === "cancel") orchestrator.operations[at]?.cancel();
      if (kind === "cancelJobs") orchestrator.cancelJobs(project);
      if (kind === "restart") awaited.push(orchestrator.restart([project]).catch(() => {}));
      if (kind === "try") {
        const tried = orchestrator.tryStart({ name: "try", ...spec, kind: "exclusive" });
        if (tried)
          expect(running.filter((one) => one.projects.some((name) => spec.projects.includes(name)))).toEqual([]);
        tried?.end();
      }
      if (at % 2) await flush();
    }
    await drain();
    expect([violations, orchestrator.operations, PROJECTS.map((one) => orchestrator.stageOf(one))]).toEqual([
      [],
      [],
      [undefined, undefined, undefined],
    ]);
    await Promise.all(awaited);
    expect(PROJECTS.map((one) => orchestrator.stateOf(one))).toEqual(["started", "started", "started"]);
  };
  await fc.assert(fc.asyncProperty(events, law), settings);
});

test("under pressure that never lets up, every operation and every pipeline still gets its turn", async () => {
  const pressure = fc.array(event(["request", "operate"]), { minLength: 1, maxLength: 4 });
  const law = async (repeated, victim) => {
    const { orchestrator, violations, finish, operate, log, running } = await world();
    const press = async () => {
      for (const { kind, project, stage, spec } of repeated) {
        if (kind === "request") orchestrator.request(project, stage);
        else if (orchestrator.operations.length < 6) void operate(spec);
      }
      await flush();
    };
    await press();
    let isDone = false;
    void operate(victim).then(() => (isDone = true));
    orchestrator.request("a", "load");
    const isServed = () => isDone && log.includes("load a") && log.slice(log.indexOf("load a")).includes("commit a");
    for (let round = 0; round < 1000 && !isServed(); round++) {
      await press();
      expect(running).not.toEqual([]);
      await finish();
    }
    expect([violations, isServed()]).toEqual([[], true]);
  };
  await fc.assert(fc.asyncProperty(pressure, spec, law), settings);
});

test("an operation follows its stage, and an interrupted job runs again", async () => {
  const { orchestrator, log, finish, drain, operate, running } = await world();
  orchestrator.request("a", "load");
  void operate({ projects: ["a"], kind: "half-exclusive", after: "link" });
  await flush();
  await finish();
  await finish();
  expect(running.map(({ stage, kind }) => stage ?? kind).sort()).toEqual(["check", "half-exclusive"]);
  await finish(running.findIndex(({ kind }) => kind));
  void operate({ projects: ["a"], kind: "exclusive" });
  await drain();
  expect(log).toEqual(["load a", "link a", "check a interrupted", "check a", "commit a"]);
});

test("starting and stopping restart the dependents, and doing it twice does nothing", async () => {
  const { orchestrator, log, drain } = await world();
  const states = new Set();
  orchestrator.onChange(() => states.add(orchestrator.stateOf("a")));
  const steps = async (...changes) => {
    const done = Promise.all(changes.map((change) => change()));
    await drain();
    await done;
    return log.splice(0).filter((line) => line.startsWith("st"));
  };
  const [stop, start] = [() => orchestrator.stop(["a"]), () => orchestrator.start(["a"], { clean: true })];
  expect(await steps(stop, stop, () => orchestrator.waitFor("a", "stopped"))).toEqual([
    "stop c",
    "stop b",
    "stop a",
    "start b",
    "start c",
  ]);
  expect(await steps(start, start)).toEqual(["stop c", "stop b", "start a clean", "start b", "start c"]);
  expect(await steps(() => orchestrator.stop(["b", "a"]))).toEqual(["stop c", "stop b", "stop a", "start c"]);
  expect([...states]).toEqual(["started", "stopping", "stopped", "starting"]);
});
