// The real server over standard input and output, on 1,000 generated files with 100,000 markers.
import { spawn } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { CLI, fromSource, median, top } from "./measure.mjs";

const [FILES, BROKEN, CLASSES] = [1000, 100, 100];
const root = join(top, "models");
const pathOf = (number) => join(root, `d${number % 20}`, `m${number}.ecore`);

/** Each class extends one of a common file, and has four features; `broken` of the classes have a dangling one. */
function modelText(number, broken = BROKEN) {
  const feature = (name, type) =>
    `    <eStructuralFeatures xsi:type="ecore:EReference" name="${name}${number}" eType="#//${type}"/>\n`;
  const classes = Array.from({ length: CLASSES }, (_, at) => {
    const features =
      ["a", "b", "c"].map((name) => feature(name, `C${(at + 1) % CLASSES}`)).join("") +
      feature("d", at < broken ? `Gone${at}` : "C0");
    const supertype = number ? ` eSuperTypes="../d0/m0.ecore#//C${at}"` : "";
    return `  <eClassifiers xsi:type="ecore:EClass" name="C${at}"${supertype}>\n${features}  </eClassifiers>\n`;
  });
  const namespaces =
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:ecore="http://www.eclipse.org/emf/2002/Ecore"';
  return `<ecore:EPackage ${namespaces} name="m" nsURI="urn:m${number}" nsPrefix="m">\n${classes.join("")}</ecore:EPackage>\n`;
}

/** Times are from the start of the process. */
async function start() {
  const began = performance.now();
  const server = spawn(process.execPath, [CLI, "lsp", "--stdio"]);
  const connection = createMessageConnection(server.stdout, server.stdin);
  const state = { connection, files: new Set(), onDiagnostics: () => {} };
  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    if (state.files.add(params.uri).size === FILES) state.shown ??= performance.now() - began;
    state.onDiagnostics(params);
  });
  connection.listen();
  const initializationOptions = { storage: join(top, "storage") };
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: pathToFileURL(root).href,
    capabilities: {},
    initializationOptions,
  });
  await connection.sendNotification("initialized", {});
  const { error } = await connection.sendRequest("modelmerge/control", { kind: "check" });
  if (error !== FILES * BROKEN) throw new Error(`${error} markers`);
  state.verified = performance.now() - began;
  state.stop = async () => {
    await connection.sendRequest("shutdown");
    await connection.sendNotification("exit");
  };
  return state;
}

async function editTimes(state) {
  const uri = pathToFileURL(pathOf(7)).href;
  await state.connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "xml", version: 0, text: modelText(7) },
  });
  const times = [];
  for (let version = 1; version <= 21; version++) {
    const began = performance.now();
    const shown = new Promise(
      (resolve) => (state.onDiagnostics = ({ diagnostics }) => diagnostics.length === version && resolve()),
    );
    await state.connection.sendNotification("textDocument/didChange", {
      textDocument: { uri, version },
      contentChanges: [{ text: modelText(7, version) }],
    });
    await shown;
    times.push(performance.now() - began);
  }
  return times;
}

/** The time to write and commit one file's markers, in a store that holds those of `files` files. */
function commitTime(MarkerStore, files) {
  const store = new MarkerStore({ folder: join(top, `store${files}`) });
  const range = { start: { line: 0, character: 0 }, end: { line: 0, character: 1 } };
  const set = (file, message) => {
    const marker = (_, at) => ({
      project: "p",
      file,
      object: `${file}#${at}`,
      top: file,
      source: file,
      sourceTop: file,
      check: "c",
      severity: "error",
      message,
      range,
    });
    store.set("p", file, Array.from({ length: BROKEN }, marker));
  };
  for (let file = 0; file < files; file++) set(`f${file}`, "");
  store.commit();
  store.reader().find({ file: "f0" });
  const times = Array.from({ length: 101 }, (_, round) => {
    const began = performance.now();
    set("f0", `round ${round}`);
    store.commit();
    return performance.now() - began;
  });
  return median(times);
}

for (let number = 0; number < FILES; number++) {
  mkdirSync(join(pathOf(number), ".."), { recursive: true });
  writeFileSync(pathOf(number), modelText(number));
}
const cold = await start();
await cold.stop();
const warm = await start();
const edits = await editTimes(warm);
await warm.stop();
const { MarkerStore } = fromSource('export { MarkerStore } from "./server/src/markers/store";');
const [large, small] = [FILES, 10].map((files) => commitTime(MarkerStore, files));

const ms = (time) => `${time.toFixed(time < 10 ? 1 : 0)} ms`;
console.log(`cold start: ${ms(cold.verified)}`);
console.log(
  `warm start: shown after ${ms(warm.shown)}, verified after ${ms(warm.verified)}: ${(cold.verified / warm.verified).toFixed(1)} times as fast`,
);
console.log(`an edit shows its markers: median ${ms(median(edits))}, worst ${ms(Math.max(...edits))}`);
console.log(
  `a commit of one file: ${ms(large)} among 100,000 markers, ${ms(small)} among 1,000: ratio ${(large / small).toFixed(1)}`,
);
