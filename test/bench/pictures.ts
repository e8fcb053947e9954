// Draws every diagram of the projects in the folder PROJECTS, and times the largest in a real VS Code.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compareSets, readSets } from "../../server/src/files/models/sets";
import { readSketch } from "../../server/src/present/diagrams/scene/read";
import { sceneOf, sharedLayout } from "../../server/src/present/diagrams/scene/scene";
import { versionSources } from "../../server/src/present/diagrams/sources";
import { viewsIn } from "../../server/src/present/diagrams/views";
import { startVsCode } from "../editor/vscode";

const { PROJECTS = "" } = process.env;

const touches = ({ x, y }, end) =>
  !end?.box ||
  (x >= end.box.x - 3 &&
    x <= end.box.x + end.box.width + 3 &&
    y >= end.box.y - 3 &&
    y <= end.box.y + end.box.height + 3);

test.skipIf(!PROJECTS)("pictures", async ({ onTestFinished }) => {
  let largest = { spots: 0, project: "", view: undefined, name: "" };
  for (const project of readdirSync(PROJECTS).map((name) => join(PROJECTS, name))) {
    const { comparison } = compareSets(readSets([project, project], undefined));
    const source = versionSources(comparison).theirs;
    const tally = { diagrams: 0, lines: 0, detached: 0, undrawn: 0 };
    for (const { match, notation } of viewsIn(comparison).filter((one) => one.notation.viewer !== "decision-table")) {
      const sketch = readSketch(match.theirs, notation, source);
      const { spots } = sceneOf(
        sketch,
        sharedLayout(() => [sketch]),
      );
      const drawn = sketch.lines.filter(({ points }) => points.length > 1);
      tally.diagrams++;
      tally.lines += drawn.length;
      tally.detached += drawn.filter(
        ({ points, from, to }) => !touches(points[0], from) || !touches(points.at(-1), to),
      ).length;
      tally.undrawn += sketch.lines.filter(({ from, to }) => !from || !to).length;
      if (spots.length > largest.spots && sketch.lines.length)
        largest = { spots: spots.length, project, view: match.theirs };
    }
    console.log(project, tally);
    expect(tally.detached).toBe(0);
  }

  const vscode = await startVsCode();
  onTestFinished(() => vscode.stop());
  const folder = vscode.folder({ ".vscode/settings.json": JSON.stringify({ "modelmerge.exclude": ["old", "new"] }) });
  for (const name of ["old", "new"]) {
    mkdirSync(folder.path(name));
    cpSync(largest.project, folder.path(name), { recursive: true });
  }
  const { file, xml } = largest.view;
  const path = folder.path(join("new", file.path));
  const text = readFileSync(path, "utf8");
  writeFileSync(
    path,
    text.slice(0, xml.start) + text.slice(xml.start).replace(/ x="(\d+)"/, (_, x) => ` x="${Number(x) + 30}"`),
  );
  const window = await vscode.open(folder);
  const { view } = window;
  await window.compareSelected("old", "new");
  await window.row("Layout of").first().waitFor();
  const timed = async (action) => {
    const start = performance.now();
    await action();
    return Math.round(performance.now() - start);
  };
  const shown = await timed(() => view.locator(".panel.theirs .paper path").first().waitFor({ state: "attached" }));
  await view.getByRole("radio", { name: "Result" }).click();
  const paper = view.locator(".panel.result .paper g");
  const redrawn = [];
  for (const name of ["Accept", "Reject", "Accept", "Reject", "Accept"]) {
    const button = await view
      .getByRole("group", { name: "Decide on the picture" })
      .getByRole("button", { name })
      .elementHandle();
    const time = await paper.evaluate(
      (strokes, pressed) =>
        new Promise((done) => {
          const start = performance.now();
          new MutationObserver(() => requestAnimationFrame(() => done(performance.now() - start))).observe(strokes, {
            attributes: true,
            subtree: true,
          });
          pressed.click();
        }),
      button,
    );
    redrawn.push(Math.round(time));
  }
  console.log(
    `${file.path}: ${largest.spots} figures and lines, shown ${shown} ms after the list, redrawn in ${redrawn.join(", ")} ms`,
  );
});
