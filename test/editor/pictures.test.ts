import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, test } from "vitest";
import { feeTable } from "../support/fees";
import { change, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { eventually, startVsCode } from "./vscode";

let vscode;
beforeAll(async () => void (vscode = await startVsCode()));
afterAll(() => vscode?.stop());

const order = (version) => readFileSync(`examples/order/${version}.bpmn`, "utf8");

test("the sample merge opens on its picture, where a side is taken and the result is drawn anew", async () => {
  const window = await vscode.open(vscode.folder({ "shop.ecore": OLD_SHOP }));
  const { page, view, progress } = window;
  await window.command("Model Merge: Open a Sample Merge");
  const panel = (name) => view.getByRole("group", { name, exact: true });
  const label = (name, id) => panel(name).locator(`.djs-element[data-element-id=${id}] text`).textContent();
  await eventually(() => label("Result", "Check")).toMatch(/Check order.*address/);
  expect([await label("Ours", "Pay"), await label("Theirs", "Notify"), await label("Result", "Pay")]).toEqual([
    "Take payment",
    "Tell the customer",
    "Take payment",
  ]);
  for (const mark of await view.locator(".bjs-powered-by").all()) expect(await mark.isVisible()).toBe(true);
  expect(await view.locator(".bjs-powered-by").count()).toBe(3);

  await panel("Ours").getByRole("button", { name: "Take payment, added" }).click();
  await window.details.getByText("Service task Take payment inserted between").waitFor();
  await panel("Decide on the picture").getByRole("button", { name: "Reject" }).click();
  await eventually(() => panel("Result").locator("[data-element-id=Pay]").count()).toBe(0);

  await panel("Theirs").getByRole("button", { name: "Review order, conflict" }).focus();
  await page.keyboard.press("Enter");
  await panel("Decide on the picture").getByRole("button", { name: "Take Theirs" }).click();
  await eventually(() => label("Result", "Check")).toBe("Review order");
  await eventually(progress).toContain("no conflicts left");
  await window.screenshot("bpmn");

  const boxes = () => view.locator("svg.marks").evaluateAll((all) => all.map((one) => one.getAttribute("viewBox")));
  const [before] = await boxes();
  await panel("Ours").press("+");
  await eventually(async () => new Set([before, ...(await boxes())]).size).toBe(2);
  expect([window.violations, await window.violationsOfAccess()]).toEqual([[], []]);

  await page.setViewportSize({ width: 800, height: 760 });
  await eventually(async () => (await boxes()).length).toBe(1);
  await view.getByRole("radio", { name: "Theirs" }).click();
  await eventually(() => label("Theirs", "Check")).toBe("Review order");
});

test("a cell of a decision table is decided in the grid", async () => {
  const withFee = (fee, ...more) => feeTable(['"gold"', fee], ['"silver"', "10"], ...more);
  const folder = vscode
    .folder()
    .diverge({ "fees.dmn": withFee("5") }, { "fees.dmn": withFee("4") }, { "fees.dmn": withFee("0", ['"new"', "20"]) });
  folder.tryGit("merge", "theirs");
  const window = await vscode.open(folder);
  const { page, view } = window;
  await page.locator(".notification-toast").getByRole("button", { name: "Resolve Models" }).click();
  const grid = (name) => view.getByRole("group", { name, exact: true });
  await grid("Theirs").getByRole("button", { name: "Rule 3, added", exact: true }).waitFor();
  await grid("Theirs").getByRole("button", { name: "fee of rule 1, conflict" }).click();
  await grid("Decide on the picture").getByRole("button", { name: "Take Theirs" }).click();
  await eventually(() => grid("Result").locator("td").allTextContents()).toEqual([
    '"gold"',
    "~0",
    '"silver"',
    "10",
    '+"new"',
    "+20",
  ]);
  await window.screenshot("dmn");
  expect([window.violations, await window.violationsOfAccess()]).toEqual([[], []]);
  await window.button("Complete Merge").click();
  await eventually(() => folder.read("fees.dmn")).toBe(withFee("0", ['"new"', "20"]));
});

test("a revision that is typed into the picker is taken, and a .bpmn file stays XML", async () => {
  const folder = vscode.folder();
  folder.git("init", "-q");
  for (const version of ["base", "ours", "theirs"]) folder.commit({ "order.bpmn": order(version) });
  const window = await vscode.open(folder);
  await window.explorer("order.bpmn").click();
  await window.page.locator(".statusbar-item", { hasText: /^XML$/ }).waitFor();
  await window.contextMenu(window.explorer("order.bpmn"), "Compare Model with Branch, Tag or Commit");
  await window.page.locator(".quick-input-title", { hasText: "Compare order.bpmn with" }).waitFor();
  await window.page.keyboard.type("HEAD~2");
  await window.page.locator(".quick-input-list .monaco-list-row", { hasText: "as typed" }).waitFor();
  await window.page.keyboard.press("Enter");
  await window.row("User task Check order renamed to Review order").waitFor();
});

test("the HTML report shows its pictures with no network, and model text as text", async () => {
  const hostile = "&lt;img src=x onerror=alert(1)>";
  const folder = vscode.folder({
    "old/order.bpmn": order("base"),
    "new/order.bpmn": change(order("ours"), ["Take payment", hostile]),
    "old/fees.dmn": feeTable(['"gold"', "5"]),
    "new/fees.dmn": feeTable(['"gold"', hostile]),
    "old/shop.ecore": OLD_SHOP,
    "new/shop.ecore": NEW_SHOP,
  });
  folder.write({ "report.html": folder.cli("diff", "old", "new", "--format", "html").out });
  const context = await vscode.browser.newContext({ offline: true, viewport: { width: 1400, height: 1400 } });
  const page = await context.newPage();
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(folder.path("report.html")).href);
  expect(await page.locator("h3").allTextContents()).toEqual(
    expect.arrayContaining(["Order to delivery", "Fees", "Changed classes"]),
  );
  const [old, now] = await Promise.all(
    [0, 1].map((at) => page.locator("svg", { hasText: "Ship goods" }).nth(at).boundingBox()),
  );
  expect([old.y, old.width > 400]).toEqual([now.y, true]);
  expect(await page.locator("td.changed").allTextContents()).toEqual(["~ 5", "~ <img src=x onerror=alert(1)>"]);
  expect([await page.locator("img, script").count(), requests.length]).toEqual([0, 1]);
  await page.screenshot({ path: "test-results/report.png", fullPage: true });
  await context.close();
});
