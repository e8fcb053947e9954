// `npm run screenshot` makes the pictures in media/ from our own example.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { change, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { eventually, startVsCode } from "./vscode";

test("the pictures of the README and the walkthrough, and the icon", async ({ onTestFinished }) => {
  const vscode = await startVsCode();
  onTestFinished(() => vscode.stop());
  const order = (version) => ({ "order.bpmn": readFileSync(`examples/order/${version}.bpmn`, "utf8") });
  const folder = vscode.folder().diverge(order("base"), order("ours"), order("theirs"));
  folder.git("branch", "-m", "theirs", "notices");
  folder.cli("git", "install");
  expect(folder.tryGit("merge", "notices").status).toBe(1);
  const window = await vscode.open(folder, { width: 1240, height: 820 });
  const { page, view } = window;
  const shoot = async (name, part) => {
    await page.waitForTimeout(1500);
    await page.locator(part).screenshot({ path: `media/${name}.png` });
  };
  const offer = page.locator(".notification-toast").getByRole("button", { name: "Resolve Models" });
  await offer.waitFor();
  await window.explorer("order.bpmn").click();
  await page.locator(".codelens-decoration").first().waitFor();
  await shoot("git", ".part.editor");
  await page.locator(".codelens-decoration").getByText("Resolve Models").first().click();
  await eventually(window.progress).toContain("1 conflict left");
  await window.command("View: Close Primary Side Bar");
  await window.command("Notifications: Clear All Notifications");
  await view.locator(".djs-element").first().waitFor();
  await page.mouse.move(0, 0);
  await shoot("merge-view", ".part.editor");

  folder.git("merge", "--abort");
  folder.commit({ "old.ecore": OLD_SHOP, "new.ecore": NEW_SHOP });
  await window.command("View: Close All Editors");
  await window.command("View: Show Explorer");
  await window.compareSelected("old.ecore", "new.ecore");
  await window.row("Class Voucher added").waitFor();
  await window.tab("Diagram");
  await shoot("compare", ".part.editor");

  folder.write({ "new.ecore": change(NEW_SHOP, ["#//Product", "#//Produkt"]) });
  await window.command("View: Close All Editors");
  await window.command("Problems: Focus on Problems View");
  await page.locator(".markers-panel .monaco-list-row", { hasText: "Produkt" }).dblclick();
  await shoot("problems", ".monaco-workbench");

  await window.command("View: Close All Editors");
  await window.command("View: Toggle Panel Visibility");
  await page.getByRole("tab", { name: /^Source Control/ }).click();
  await page.locator(".scm-view .monaco-list-row", { hasText: "new.ecore" }).first().click({ button: "right" });
  await page.getByRole("menuitem", { name: "Open Model Changes" }).hover();
  await page.waitForTimeout(500);
  await page.screenshot({ path: "media/changes.png", clip: { x: 0, y: 30, width: 700, height: 480 } });

  const icon = await page.context().newPage();
  await icon.setViewportSize({ width: 256, height: 256 });
  await icon.setContent(`<body style="margin: 0">${readFileSync("media/icon.svg", "utf8")}</body>`);
  await icon.screenshot({ path: "media/icon.png", omitBackground: true });
});
