// `npm run bench:view` times the merge view in a real VS Code: on generated models, or on the `left` and `right` folders in PAIR.
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { startVsCode } from "../editor/vscode";
import { edited, generate, written } from "./generate.mjs";

const [OPENINGS, DECISIONS] = [5, 11];

/** Runs in the view. It notes when the comparison ended, and how long after that or a click the list was next painted. */
function startClock() {
  const clock = (globalThis.clock = { times: [], answers: [], since: undefined, decided: -1, accepted: 0 });
  let isAwaited = true;
  const isEnd = ({ data }) => data.state?.phase === "ready" && clock.decided < 0;
  addEventListener("message", (event) => isEnd(event) && (clock.since ??= event.timeStamp));
  addEventListener("message", ({ data, timeStamp }) => {
    if (!(data.state?.summary?.accepted > clock.accepted)) return;
    clock.accepted = data.state.summary.accepted;
    clock.answers.push(Math.round(timeStamp - clock.since));
  });
  addEventListener("click", (event) => ([clock.since, isAwaited] = [event.timeStamp, true]), true);
  new MutationObserver(() => {
    const list = document.querySelector('[role="tree"][aria-label="Differences"]');
    const decided = list?.querySelector('[role="treeitem"]') ? list.querySelectorAll(".accepted").length : -1;
    if (decided <= clock.decided) return;
    clock.decided = decided;
    // The rows that go along with a decision are marked later, when the server answers.
    if (!isAwaited) return;
    isAwaited = false;
    requestAnimationFrame(() => setTimeout(() => clock.times.push(performance.now() - clock.since)));
  }).observe(document.body, { subtree: true, childList: true, attributes: true });
}

function generated(size) {
  const model = generate(size);
  return { "left/m.ecore": written(model, true).text, "right/m.ecore": written(edited(model, 0.1), true).text };
}

/** Opens a window, and compares its `left` and `right` folders. */
async function compared(vscode, folder) {
  const window = await vscode.open(folder);
  // A click opens a folder, and the next closes it again.
  await window.explorer("left").click();
  await window.page.waitForTimeout(2000);
  await window.compareSelected("left", "right");
  const body = window.view.locator("body");
  await window.view.getByText("Comparing the models").waitFor();
  await body.evaluate(startClock);
  const times = () => body.evaluate(() => globalThis.clock.times);
  await expect.poll(times, { timeout: 600_000, interval: 1000 }).toHaveLength(1);
  return { window, body, times };
}

async function measure(vscode, title, create) {
  const firsts = [];
  while (firsts.length < OPENINGS - 1) {
    const { window, times } = await compared(vscode, create());
    firsts.push(...(await times()).map(Math.round));
    await window.page.close();
  }
  const { window, body, times } = await compared(vscode, create());
  for (let done = 1; done <= DECISIONS; done++) {
    await window.page.waitForTimeout(2000);
    const row = window.row("").and(window.view.locator(".difference.unresolved")).first();
    await row.hover();
    const button = row.getByRole("button", { name: "Accept", exact: true });
    await button.hover();
    await window.page.waitForTimeout(500);
    await button.click();
    await expect.poll(times, { timeout: 60_000, interval: 1000 }).toHaveLength(done + 1);
  }
  const [first, ...decisions] = (await times()).map(Math.round);
  firsts.push(first);
  firsts.sort((a, b) => a - b);
  decisions.sort((a, b) => a - b);
  const confirmed = (await body.evaluate(() => globalThis.clock.answers)).slice(0, DECISIONS).sort((a, b) => a - b);
  const rows = await window.view.getByRole("treeitem").count();
  console.log(
    `${title}, ${await window.progress()}: rows after ${firsts[OPENINGS >> 1]} ms (median; worst ${firsts.at(-1)} ms);`,
    `a decision in ${decisions[DECISIONS >> 1]} ms`,
    `(median; worst ${decisions.at(-1)} ms), confirmed in ${confirmed[DECISIONS >> 1]} ms; ${rows} rows in the DOM`,
  );
  await window.page.close();
}

test("the merge view on a small and a large comparison", async ({ onTestFinished }) => {
  const vscode = await startVsCode();
  onTestFinished(() => vscode.stop());
  await measure(vscode, "20,000 elements", () => vscode.folder(generated(20_000)));
  const { PAIR } = process.env;
  await measure(vscode, PAIR ?? "200,000 elements", () => {
    const large = vscode.folder(PAIR ? {} : generated(200_000));
    if (PAIR) cpSync(PAIR, large.root, { recursive: true });
    return large;
  });
});
