import { readFileSync } from "node:fs";
import picomatch from "picomatch";
import { expect, test } from "vitest";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import manifest from "../../package.json";
import { ruleSeverities } from "../../server/src/checks/constraints";
import { SEVERITIES } from "../../server/src/checks/fault";
import { PROFILES } from "../../server/src/knowledge/profiles";
import { DEFAULT_THRESHOLD } from "../../server/src/match/similarity";

const { languages, grammars, configuration } = manifest.contributes;

test("the manifest has the profiles' file names and the engine's threshold", () => {
  const patterns = PROFILES.flatMap(({ files = [], syntax }) => (syntax === "java" ? [] : files));
  expect(patterns).toEqual(expect.arrayContaining(languages[0].extensions.map((one) => `*${one}`)));
  // The others keep the language that they have, and their files start the extension.
  const starting = manifest.activationEvents.flatMap((one) => /^workspaceContains:(.*)/.exec(one)?.[1] ?? []);
  const missed = patterns.filter((one) => !one.endsWith(".json") && !picomatch(starting)(one.replaceAll("*", "a")));
  expect(missed).toEqual([]);

  expect(configuration.properties["modelmerge.match.threshold"].default).toBe(DEFAULT_THRESHOLD);
});

test("the settings and the manual know every check", () => {
  expect(configuration.properties["modelmerge.checks"].propertyNames.enum.toSorted()).toEqual(
    Object.keys({ ...SEVERITIES, ...ruleSeverities(undefined) }).sort(),
  );
  for (const check of Object.keys(SEVERITIES))
    expect(readFileSync("docs/checks.md", "utf8")).toContain(`| \`${check}\``);
});

test("the grammar marks ids, references and types, and nothing else", async () => {
  await oniguruma.loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(readFileSync(grammars[0].path, "utf8")),
  });
  const line = `<a xmi:id="_1" xsi:type='e:T' name="#//n" eType="e:D o.ecore#//S" to="//@b.0" fill="#ffcc00" sourceRef="S1"><incoming>F</incoming><t>Catalog.Товары</t></a>`;
  const { tokens } = (await registry.loadGrammar(grammars[0].scopeName)).tokenizeLine(line, null);
  const marked = (kind) =>
    tokens
      .filter(({ scopes }) => scopes.at(-1).endsWith(`${kind}.model`))
      .map(({ startIndex, endIndex }) => line.slice(startIndex, endIndex).trim());
  expect(marked("id")).toEqual(["_1"]);
  expect(marked("type")).toEqual(["e:T", "e:D"]);
  expect(marked("reference")).toEqual(["o.ecore#//S", "//@b.0", "S1", "F", "Catalog.Товары"]);
});
