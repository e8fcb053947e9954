import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test } from "vitest";
import { Analyzer } from "../../server/src/analysis/analyzer";
import { LiveModel } from "../../server/src/analysis/live";
import { reconcile } from "../../server/src/analysis/reconcile";
import { LiveWorkspace } from "../../server/src/projects/live-workspace";
import { Watcher } from "../../server/src/projects/watcher";
import { compare } from "../support/engine";
import { eAttribute, eClass, ecore, model, withClasses } from "../support/samples";
import { scratch } from "../support/scratch";
import { serve } from "../support/server";

const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const extending = (name, ...targets) => ecore(eClass(name, targets.length ? `eSuperTypes="${targets.join(" ")}"` : ""));
const FILES = {
  "a.ecore": extending("A"),
  "b.ecore": extending("B", "a.ecore#//A"),
  "c.ecore": extending("C", "#//Gone"),
};

/** The workspace with the real analyzer in this thread, noting which files it checks. */
async function open(folder, options = {}) {
  const analyzer = new Analyzer();
  const checked = [];
  const shown = new Map();
  const call =
    (name) =>
    async (...args) => {
      const result = analyzer[name](...args);
      if (name === "check") checked.push(...result.map(({ path }) => path.slice(folder.root.length + 1)));
      return result;
    };
  const publish = (file, markers) => shown.set(file.slice(folder.root.length + 1), markers);
  const workspace = new LiveWorkspace(
    new Proxy({}, { get: (_, name) => call(name) }),
    { publish, warn: (message) => expect.fail(message) },
    options,
  );
  onTestFinished(() => workspace.close());
  await workspace.setFolders([folder.root]);
  const problems = async () => {
    await workspace.report();
    return [...shown]
      .flatMap(([file, markers]) =>
        markers.map(
          ({ check, severity, range, message }) => `${file} ${severity} ${check} ${JSON.stringify(range)} ${message}`,
        ),
      )
      .sort();
  };
  const write = (files) => workspace.changed(Object.keys(files).map(folder.write(files).path));
  return {
    workspace,
    problems,
    write,
    shown,
    takeChecked: async () => (await workspace.report(), checked.splice(0).sort()),
  };
}

describe("staying current", () => {
  test("only a changed file and those that refer to it are checked again", async () => {
    const { write, takeChecked, problems } = await open(scratch(FILES));
    expect(await takeChecked()).toEqual(Object.keys(FILES));
    write({ "a.ecore": extending("Z") });
    expect(await takeChecked()).toEqual(["a.ecore", "b.ecore"]);
    expect((await problems()).map((line) => line.slice(0, 7))).toEqual(["b.ecore", "c.ecore"]);
  });

  test("a change of severity, or turning a check off and on, checks no model again", async () => {
    const { workspace, write, takeChecked, problems } = await open(
      scratch({ ...FILES, ".modelmerge.json": '{"version":1}' }),
    );
    await takeChecked();
    for (const [level, expected] of [
      ["off", []],
      ["info", ["info"]],
    ]) {
      await workspace.configure({ checks: { "dangling-reference": level } });
      expect((await problems()).map((line) => line.split(" ")[1])).toEqual(expected);
    }
    write({ ".modelmerge.json": '{"version":1,"checks":{"dangling-reference":"warning"}}' });
    expect(await problems()).toEqual([expect.stringContaining("c.ecore warning")]);
    expect(await takeChecked()).toEqual([".modelmerge.json"]);
    await workspace.configure({ exclude: ["c.*"] });
    expect(await problems()).toEqual([]);
  });

  test("after a restart, stored markers show, and only what changed meanwhile is checked; a rebuild checks all", async () => {
    const folder = scratch({ ...FILES, "d.ecore": extending("D", "#//Gone") });
    const options = { storage: join(folder.home, "storage") };
    const first = await open(folder, options);
    await first.problems();
    await first.workspace.close();
    rmSync(folder.path("d.ecore"));
    folder.write({ "a.ecore": extending("Z") });
    const second = await open(folder, options);
    expect(second.shown.get("c.ecore")).toHaveLength(1);
    expect(await second.takeChecked()).toEqual(["a.ecore", "b.ecore"]);
    expect((await second.problems()).map((line) => line.slice(0, 7))).toEqual(["b.ecore", "c.ecore"]);
    await second.workspace.orchestrator.restart([folder.root], { clean: true });
    expect(await second.takeChecked()).toEqual(Object.keys(FILES));
  });

  test("after random edits, the markers are those of a fresh check", async () => {
    const paths = ["a.ecore", "b.ecore", "in/c.ecore"];
    const link = fc
      .tuple(fc.constantFrom("", "a.ecore", "b.ecore", "in/c.ecore", "../a.ecore"), fc.constantFrom("X", "Y"))
      .map(([path, name]) => `${path}#//${name}`);
    const classes = fc.array(
      fc.tuple(fc.constantFrom("X", "Y", "Root"), fc.array(link, { maxLength: 2 }), fc.constantFrom("f", "g")),
      { maxLength: 3 },
    );
    const metamodel = classes.map((all) =>
      ecore(
        ...all.map(([name, links, member]) => eClass(name, `eSuperTypes="${links.join(" ")}"`, eAttribute(member))),
      ),
    );
    const edit = fc.record({
      kind: fc.constantFrom("write", "write", "write", "delete", "type", "close", "break", "project", "wait"),
      path: fc.constantFrom(...paths),
      text: metamodel,
    });
    const law = async (edits) => {
      const folder = scratch({ "in/one.xmi": model().replace("<m:Root", '<m:Root f="1"') });
      const { workspace, write, problems } = await open(folder);
      const typed = new Map();
      for (const { kind, path, text } of edits) {
        if (kind === "write" || kind === "break") write({ [path]: kind === "write" ? text : text.slice(0, -5) });
        if (kind === "project") write({ "in/.modelmerge.json": '{"version":1,"dependsOn":[".."]}' });
        if (kind === "wait") await problems();
        if (kind === "type" || kind === "close")
          workspace.setText(folder.path(path), typed.set(path, kind === "type" ? text : undefined).get(path));
        if (kind !== "delete") continue;
        rmSync(folder.path(path), { force: true });
        workspace.changed([folder.path(path)]);
      }
      const fresh = await open(folder);
      for (const [path, text] of typed) fresh.workspace.setText(folder.path(path), text);
      expect(await problems()).toEqual(await fresh.problems());
      await Promise.all([workspace.close(), fresh.workspace.close()]);
    };
    await fc.assert(fc.asyncProperty(fc.array(edit, { maxLength: 14, size: "max" }), law), {
      seed: Number(process.env.SEED ?? 6),
      numRuns: Number(process.env.RUNS ?? 100),
    });
  });

  test("a checkout of thousands of files is one batch", async () => {
    const folder = scratch();
    const files = (text) =>
      Object.fromEntries(Array.from({ length: 2000 }, (_, at) => [`d${at % 20}/m${at}.xmi`, text]));
    folder.git("init", "-q");
    folder.commit(files("<a/>"));
    folder.commit(files("<b/>"));
    const batches = [];
    await new Promise((onReady) => {
      const watcher = new Watcher([folder.root], {
        onBatch: (paths) => batches.push(paths.length),
        onReady,
        onError: (error) => expect.fail(String(error)),
      });
      onTestFinished(() => watcher.close());
    });
    folder.git("checkout", "-q", "HEAD~");
    await eventually(() => batches).toEqual([2000]);
  });
});

describe("reconciling", () => {
  test("keeps what stays, and moves as little as it can, under any equality", () => {
    const list = [..."abcd"].map((name) => ({ name }));
    const [a, b, c, d] = list;
    const how = {
      keyOfEntry: ({ name }) => name.toLowerCase(),
      keyOfIncoming: (name) => name.toLowerCase(),
      create: (name) => ({ name }),
      update: (entry, name) => (entry.name = name),
    };
    expect(reconcile(list, [..."BcxA"], how)).toEqual({ added: [{ name: "x" }], removed: [d], moved: [a] });
    expect(list.map((entry) => [a, b, c].indexOf(entry))).toEqual([1, 2, -1, 0]);
    expect(a.name).toBe("A");
  });

  test("an element keeps its number from one version of a file to the next", () => {
    const { base, theirs } = compare(
      ecore(eClass("A", "", eAttribute("x")), eClass("B")),
      ecore(eClass("New"), eClass("B")),
    ).sides;
    const live = new LiveModel();
    live.update(base.nodes[1]);
    const [a, x, b] = base.nodes.slice(3).map((node) => live.numberOf(node));
    expect(live.update(theirs.nodes[1])).toEqual([a, x]);
    expect(live.numberOf(theirs.nodes.at(-1))).toBe(b);
  });
});

describe("a client with no optional capabilities", () => {
  const positionOf = (text, word) => {
    const lines = text.slice(0, text.indexOf(word) + 1).split("\n");
    return { line: lines.length - 1, character: lines.at(-1).length };
  };

  test("gets diagnostics for files that are closed, typed in and changed on disk, and is never asked anything", async () => {
    const folder = scratch(FILES);
    const { diagnostics, open: openText, type, close, published, settled, unasked, activities } = await serve(folder);
    await eventually(() => diagnostics("c.ecore")).toMatchObject([
      { code: "dangling-reference", severity: 1, source: "modelmerge" },
    ]);
    await openText("a.ecore", FILES["a.ecore"]);
    await type("a.ecore", extending("Z"));
    await eventually(() => diagnostics("b.ecore")).toHaveLength(1);
    await close("a.ecore");
    await eventually(() => diagnostics("b.ecore")).toEqual([]);
    folder.write({ "new/d.ecore": "<a>" });
    await eventually(() => diagnostics("new/d.ecore")).toMatchObject([{ code: "not-well-formed" }]);
    rmSync(folder.path("new"), { recursive: true });
    await eventually(() => diagnostics("new/d.ecore")).toEqual([]);
    expect(await settled()).toEqual({ error: 1 });
    expect([published.length, unasked, activities]).toEqual([5, [], []]);
  });

  test("gets definitions, references, hover and a flat outline", async () => {
    const { connection, uri } = await serve(scratch(FILES));
    const at = (method, name, word, more = {}) =>
      connection.sendRequest(`textDocument/${method}`, {
        textDocument: { uri: uri(name) },
        position: positionOf(FILES[name], word),
        ...more,
      });
    expect(await at("definition", "b.ecore", "a.ecore#")).toMatchObject({
      uri: uri("a.ecore"),
      range: { start: positionOf(FILES["a.ecore"], '"A"') },
    });
    expect(await at("references", "a.ecore", '"A"', { context: { includeDeclaration: false } })).toMatchObject([
      { uri: uri("b.ecore") },
    ]);
    expect(await at("hover", "b.ecore", "a.ecore#")).toEqual({
      contents: { language: "text", value: "Class p/A\nname: A" },
    });
    expect(await at("documentSymbol", "a.ecore", "")).toMatchObject([{ name: "p" }, { name: "A", containerName: "p" }]);
  });

  test("is still served when the stored markers are damaged", async () => {
    const folder = scratch(FILES);
    const options = { storage: join(folder.home, "storage") };
    const first = await serve(folder, { options });
    await first.settled();
    first.server.kill("SIGKILL");
    const markers = join(options.storage, "markers");
    for (const name of readdirSync(markers)) writeFileSync(join(markers, name), "\0\0garbage\n");
    mkdirSync(join(options.storage, "references"), { recursive: true });
    expect(await (await serve(folder, { options })).settled()).toEqual({ error: 1 });
  });
});

test("the extension is offered the merge view for conflict markers", async () => {
  const capabilities = {
    textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } } },
  };
  const { connection, uri, diagnostics, settled } = await serve(
    scratch({ "m.uml": "<a>\n<<<<<<< x\n=======\n>>>>>>> y\n</a>" }),
    { capabilities, options: { extension: true } },
  );
  await settled();
  const [problem] = diagnostics("m.uml");
  const params = { textDocument: { uri: uri("m.uml") }, range: problem.range, context: { diagnostics: [problem] } };
  expect(await connection.sendRequest("textDocument/codeAction", params)).toMatchObject([
    { command: { command: "modelmerge.resolve", arguments: [uri("m.uml")] } },
  ]);
});

test("a client can wait for a project, query its markers, and dismiss some", async () => {
  const folder = scratch({ "a/m.ecore": withClasses("A", "A", "B", "B"), "b/m.ecore": withClasses("C", "C") });
  const client = await serve(folder);
  const project = (await client.settled(), folder.root);
  const counts = () => client.ask("markers", { countBy: "folder" });
  await client.ask("control", { kind: "wait", project, state: "started" });
  expect(await counts()).toEqual({ [folder.path("a")]: 2, [folder.path("b")]: 1 });
  const [{ object, source, check }] = await client.ask("markers", { where: { file: folder.path("a/m.ecore") } });
  await client.ask("control", { kind: "dismiss", project, check, object, source });
  expect(await counts()).toEqual({ [folder.path("a")]: 1, [folder.path("b")]: 1 });
  await client.ask("control", { kind: "dismiss", project, check });
  expect(await counts()).toEqual({});
});
