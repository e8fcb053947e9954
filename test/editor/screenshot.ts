// `npm run screenshot` makes the pictures in media/ from our own example.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { change, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { eventually, startVsCode } from "./vscode";

test("the README's screenshot and the icon", async ({ onTestFinished }) => {
  const vscode = await startVsCode();
  onTestFinished(() => vscode.stop());
  const ours = change(
    OLD_SHOP,
    ['name="title"', 'name="shortTitle"'],
    ['name="quantity"', 'name="quantity" lowerBound="1"'],
  );
  const theirs = change(NEW_SHOP, ['name="title"', 'name="displayTitle"']);
  const folder = vscode.folder().diverge({ "shop.ecore": OLD_SHOP }, { "shop.ecore": ours }, { "shop.ecore": theirs });
  folder.git("branch", "-m", "theirs", "vouchers");
  expect(folder.tryGit("merge", "vouchers").status).toBe(1);
  const window = await vscode.open(folder, { width: 1240, height: 760 });
  const { page } = window;
  await window.sourceControl("shop.ecore", "Resolve with Model Merge");
  await eventually(window.progress).toContain("1 conflict left");
  await window.command("View: Close Primary Side Bar");
  await window.button("Next Open Conflict").click();
  await window.details.getByText("Both sides changed the same value").waitFor();
  await page.mouse.move(0, 0);
  await page.waitForTimeout(1000);
  await page.locator(".part.editor").screenshot({ path: "media/merge-view.png" });

  const icon = await page.context().newPage();
  await icon.setViewportSize({ width: 256, height: 256 });
  await icon.setContent(`<body style="margin: 0">${readFileSync("media/icon.svg", "utf8")}</body>`);
  await icon.screenshot({ path: "media/icon.png", omitBackground: true });
});
