// JSON and Java in the editor.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { click, eventually, startVsCode } from "./vscode";

let vscode;
beforeAll(async () => void (vscode = await startVsCode()));
afterAll(() => vscode?.stop());

const flows = (...nodes) => `${JSON.stringify([{ id: "tab1", type: "tab", label: "Pump" }, ...nodes], undefined, 4)}\n`;
const node = (id, name, ...wires) => ({ id, type: "function", z: "tab1", name, x: 100, y: 40, wires: [wires] });

test("a git conflict in a JSON model is resolved by clicking, and a broken wire gets a marker as it is typed", async () => {
  const folder = vscode
    .folder()
    .diverge(
      { "flows.json": flows(node("n1", "Read")) },
      { "flows.json": flows(node("n1", "Sample"), node("n2", "Log")) },
      { "flows.json": flows(node("n1", "Measure", "n3"), node("n3", "Alarm")) },
    );
  expect(folder.tryGit("merge", "theirs").status).toBe(1);
  const window = await vscode.open(folder);
  const { page, button, progress } = window;
  await window.sourceControl("flows.json", "Resolve with Model Merge");
  await eventually(progress).toContain("1 conflict left");
  await window.details.getByRole("button", { name: "Take Theirs", exact: true }).click();
  await eventually(progress).toContain("no conflicts left");
  await window.screenshot("json");
  await button("Complete Merge").click();
  await eventually(() => folder.git("ls-files", "--unmerged")).toBe("");
  expect(folder.read("flows.json")).toBe(flows(node("n1", "Measure", "n3"), node("n2", "Log"), node("n3", "Alarm")));

  await page.getByRole("tab", { name: /^Explorer/ }).click();
  await window.explorer("flows.json").dblclick();
  await page.locator(".monaco-editor .view-line span span", { hasText: '"n3"' }).first().click();
  await page.keyboard.type("x");
  await window.command("Problems: Focus on Problems View");
  await page.locator(".markers-panel .monaco-list-row", { hasText: "dangling-reference" }).waitFor();

  folder.write({ "order.form": '{ "components": [] }' });
  await (await window.newFile("order.form")).dblclick();
  await page.locator(".tab.active", { hasText: "order.form" }).waitFor();
  await page.locator(".statusbar-item", { hasText: /^\s*JSON$/ }).waitFor();
});

test("one method of a customised copy is accepted into the original", async () => {
  const [original, custom] = ["original", "custom"].map((side) =>
    readFileSync(`examples/java/${side}/shop/Cart.java`, "utf8"),
  );
  const folder = vscode.folder({ "Cart.java": original, "Copy.java": custom.replaceAll("OrderCustom", "Order") });
  const window = await vscode.open(folder);
  await window.compareSelected("Cart.java", "Copy.java");
  await click(window.row("Method total(Order) added to Cart").first(), "Accept");
  await window.screenshot("java");
  await window.button("Save").click();
  await eventually(() => folder.read("Cart.java")).toContain("\n    public BigDecimal total(Order order) {\n");
  expect(folder.read("Cart.java")).toContain("import java.math.BigDecimal;");
  expect(folder.read("Cart.java")).not.toContain("Adding");
});
