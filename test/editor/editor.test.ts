import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { change, eAttribute, eClass, ecore, element, model, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { startVsCode } from "./vscode";

let vscode;
beforeAll(async () => void (vscode = await startVsCode()));
afterAll(() => vscode?.stop());

const eventually = (read) => expect.poll(read, { timeout: 45_000 });
const click = (row, name) => row.getByRole("button", { name, exact: true }).click();

async function compareSelected(window, first, second) {
  await window.explorer(first).click();
  await window.explorer(second).click({ modifiers: ["Control"] });
  await window.contextMenu(window.explorer(second), "Compare Selected Models");
}

describe("comparing", () => {
  test("accept, reject, undo, redo and save write only what was accepted", async () => {
    const folder = vscode.folder({ "old.ecore": OLD_SHOP, "new.ecore": NEW_SHOP });
    const window = await vscode.open(folder);
    const { row, button, progress, isDirty } = window;
    await compareSelected(window, "old.ecore", "new.ecore");
    await eventually(progress).toBe("0 of 6 decided");
    expect(await isDirty()).toBe(false);

    await click(row("Class Customer renamed to Client"), "Accept");
    await click(row("Attribute fax deleted"), "Reject");
    await eventually(progress).toBe("2 of 6 decided");
    await eventually(isDirty).toBe(true);

    // The reference needs its new class, so one click decides two, and one undo takes both back.
    const voucher = row("Reference voucher added").getByRole("button", { name: "Accept" });
    await voucher.hover();
    await eventually(() => voucher.getAttribute("title")).toContain("Class Voucher added to shop");
    await voucher.click();
    await eventually(progress).toBe("4 of 6 decided");
    await window.screenshot("compare");
    await button("Undo").click();
    await eventually(progress).toBe("2 of 6 decided");
    await button("Redo").click();
    await eventually(progress).toBe("4 of 6 decided");
    await window.page.keyboard.press("Control+z");
    await eventually(progress).toBe("2 of 6 decided");

    await button("Save").click();
    await eventually(isDirty).toBe(false);
    expect(folder.read("old.ecore")).toBe(change(OLD_SHOP, ["Customer", "Client"]));
    expect(folder.read("new.ecore")).toBe(NEW_SHOP);

    await button("Reject All").click();
    await eventually(progress).toBe("6 of 6 decided");
    await window.page.keyboard.press("Control+s");
    await eventually(() => folder.read("old.ecore")).toBe(OLD_SHOP);
    await eventually(isDirty).toBe(false);

    await window.command("Model Merge: Swap Sides");
    await click(row("Class Client renamed to Customer"), "Accept");
    await eventually(isDirty).toBe(true);
    await window.command("Model Merge: Save Result As");
    const path = window.page.locator(".quick-input-box input");
    await window.page.locator(".quick-input-title", { hasText: "Save Result As" }).waitFor();
    await eventually(() => path.inputValue()).toBe(folder.path("new.ecore"));
    await path.fill(folder.path("copy.ecore"));
    await path.press("Enter");
    await window.explorer("copy.ecore").waitFor();
    expect([folder.read("copy.ecore"), folder.read("new.ecore")]).toEqual([
      change(NEW_SHOP, ["Client", "Customer"]),
      NEW_SHOP,
    ]);
    expect(window.violations).toEqual([]);
  });

  test("unsaved text is compared, and a file that changed meanwhile is not overwritten", async () => {
    const old = ecore(eClass("A", "", eAttribute("x")));
    const folder = vscode.folder({ "a.ecore": old, "b.ecore": ecore(eClass("A", 'abstract="true"', eAttribute("x"))) });
    const window = await vscode.open(folder);
    const { page, row, button, progress } = window;
    await window.explorer("a.ecore").dblclick();
    await page.locator(".monaco-editor .view-lines").click();
    await page.keyboard.press("Control+End");
    await page.keyboard.insertText("<!--draft-->");
    await window.command("Model Merge: Compare Model With");
    await window.pick("b.ecore");
    await row('"<!--draft-->" removed').waitFor();
    await click(row("abstract changed"), "Accept");
    await eventually(progress).toBe("1 of 2 decided");
    await button("Save").click();
    await eventually(() => folder.read("a.ecore")).toBe(`${folder.read("b.ecore")}<!--draft-->`);
    await eventually(() => page.locator(".tab.dirty").count()).toBe(0);

    await click(row("<!--draft-->"), "Accept");
    await eventually(window.isDirty).toBe(true);
    const meanwhile = ecore(eClass("A", "", eAttribute("x"), eAttribute("y")));
    folder.write({ "a.ecore": meanwhile });
    await button("Save").click();
    await window.view.getByText("a.ecore has changed since it was compared").waitFor();
    await window.screenshot("changed");
    expect(folder.read("a.ecore")).toBe(meanwhile);
    await window.view.getByRole("button", { name: "Compare Again" }).click();
    await row("Attribute y deleted").waitFor();
  });

  test("a long comparison has few rows in the page, shows markup as text, and keeps its decisions over a reload", async () => {
    const items = (size) =>
      Array.from({ length: 3000 }, (_, at) =>
        element("items", `name="&lt;img src=x onerror=alert(1)>${at}" size="${size}"`),
      );
    const window = await vscode.open(
      vscode.folder({ "a.xmi": model(...items(1)), "b.xmi": model(...items(2)), "broken.xmi": "<a>\n<b></a>" }),
    );
    const { page, view, row, progress } = window;
    await compareSelected(window, "a.xmi", "b.xmi");
    await eventually(progress).toBe("0 of 3000 decided");
    await view.getByRole("treeitem").first().waitFor();
    await view.getByRole("tree").press("End");
    await click(row("<img src=x onerror=alert(1)>2999: size changed"), "Accept");
    await eventually(progress).toBe("1 of 3000 decided");
    expect(await view.getByRole("treeitem").count()).toBeLessThan(80);
    expect(await view.locator("img").count()).toBe(0);

    // VS Code takes a backup a second after the last edit.
    await page.waitForTimeout(4000);
    page.on("dialog", (dialog) => dialog.accept());
    await page.reload();
    await eventually(progress).toBe("1 of 3000 decided");

    await compareSelected(window, "a.xmi", "broken.xmi");
    await view.getByText("broken.xmi:2:4: found </a>, but <b> from line 2 is still open").waitFor();
  });
});

test("a broken reference shows in the Problems panel, and its quick fix takes it away", async () => {
  const user = (name) => ecore(eClass("Basket", `eSuperTypes="shop.ecore#//${name}"`));
  const folder = vscode.folder({ "shop.ecore": OLD_SHOP, "basket.ecore": user("Order") });
  const window = await vscode.open(folder);
  const { page } = window;
  const problems = page.locator(".markers-panel .monaco-list-row");
  await page.locator(".statusbar-item", { hasText: "Models" }).waitFor();
  await window.command("Model Merge: Check Workspace");
  await page.getByText("The models have no problems.").first().waitFor();

  // No editor has either file open.
  folder.write({ "shop.ecore": change(OLD_SHOP, [/\bOrder\b/g, "Orders"]) });
  await window.command("Problems: Focus on Problems View");
  const problem = problems.filter({ hasText: "eSuperTypes refers to shop.ecore#//Order, which does not exist" });
  await problem.dblclick();
  await page.locator(".monaco-editor .squiggly-error").waitFor();
  await window.quickFix("Point it at Orders", "problems");
  await eventually(() => problems.count()).toBe(0);
  await page.keyboard.press("Control+s");
  await eventually(() => folder.read("basket.ecore")).toBe(user("Orders"));

  await page.keyboard.type("x");
  await problems.filter({ hasText: "dangling-reference" }).waitFor();
  await window.command("Model Merge: Rebuild Project");
  await window.command("Model Merge: Check Workspace");
  await page.getByText("The models have 1 error.").first().waitFor();
});

describe("merging", () => {
  const ours = change(
    OLD_SHOP,
    ['name="title"', 'name="heading"'],
    ['name="quantity"', 'name="quantity" lowerBound="1"'],
    ['name="fax"', 'name="fax" upperBound="2"'],
  );
  const theirs = change(NEW_SHOP, ['name="title"', 'name="caption"']);

  test("a git conflict is resolved by clicking, and git commits it", async () => {
    const folder = vscode
      .folder()
      .diverge({ "shop.ecore": OLD_SHOP }, { "shop.ecore": ours }, { "shop.ecore": theirs });
    expect(folder.tryGit("merge", "theirs").status).toBe(1);
    const window = await vscode.open(folder);
    const { page, view, row, button, progress } = window;
    await page.getByRole("tab", { name: /^Source Control/ }).click();
    await page.mouse.move(700, 400);
    await window.contextMenu(
      page.locator(".scm-view .monaco-list-row", { hasText: "shop.ecore" }).first(),
      "Resolve with Model Merge",
    );
    await eventually(progress).toBe("6 of 10 decided, 2 conflicts left");
    await row("Attribute fax deleted").waitFor();
    await window.screenshot("merge");

    await button("Complete Merge").click();
    await page.getByText("The file will still have markers for 2 conflicts.").waitFor();
    expect(await page.getByText("edited by hand").count()).toBe(0);
    await page.getByRole("button", { name: "Cancel" }).click();

    await click(row("Attribute fax deleted"), "Take theirs");
    await click(row("lowerBound changed").filter({ hasText: "quantity" }), "Reject");
    await eventually(progress).toContain("1 conflict left");
    await button("Next Open Conflict").click();
    await view.getByRole("textbox", { name: "Another value" }).fill("label");
    await view.getByRole("button", { name: "Use this" }).click();
    await eventually(progress).toBe("10 of 10 decided, no conflicts left");
    await window.screenshot("merge-decided");
    await button("Complete Merge").click();
    await eventually(() => folder.git("ls-files", "--unmerged")).toBe("");
    await eventually(() => page.locator(".tab", { hasText: "Merge shop.ecore" }).count()).toBe(0);

    folder.git("commit", "--no-edit");
    expect(folder.git("show", "HEAD:shop.ecore")).toBe(change(NEW_SHOP, ['name="title"', 'name="label"']));
    expect(folder.git("log", "-1", "--format=%p").split(" ")).toHaveLength(2);
  });

  test("the drivers that the extension installs merge without the extension's folder", async () => {
    const renamed = change(OLD_SHOP, ["Customer", "Client"]);
    const bounded = (text) => change(text, ['name="buyer"', 'name="buyer" lowerBound="1"']);
    const folder = vscode
      .folder()
      .diverge({ "shop.ecore": OLD_SHOP }, { "shop.ecore": renamed }, { "shop.ecore": bounded(OLD_SHOP) });
    const window = await vscode.open(folder);
    await window.command("Model Merge: Install Git Drivers");
    await window.pick("this repository");
    await window.page.getByText("Git now merges and diffs model files").first().waitFor();
    expect(folder.git("config", "merge.modelmerge.driver")).not.toContain(vscode.extensions);
    folder.git("merge", "theirs");
    expect(folder.read("shop.ecore")).toBe(bounded(renamed));
  });

  test("any three files merge, and so does a file with markers outside git", async () => {
    const folder = vscode.folder({ "base.ecore": OLD_SHOP, "ours.ecore": ours, "theirs.ecore": theirs });
    folder.write({
      "marked.ecore": folder.tryGit("merge-file", "-p", "--diff3", "ours.ecore", "base.ecore", "theirs.ecore").out,
    });
    const window = await vscode.open(folder);
    await window.explorer("marked.ecore").click();
    await window.page.locator(".editor-actions").getByRole("button", { name: "Resolve with Model Merge" }).click();
    await eventually(window.progress).toContain("2 conflicts left");

    await window.explorer("base.ecore").click();
    await window.command("Model Merge: Merge Three Models");
    for (const name of ["base.ecore", "ours.ecore", "theirs.ecore"]) await window.pick(name);
    await window.view.getByText("theirs.ecore").waitFor();
    await window.button("Save").click();
    await eventually(() => folder.read("ours.ecore").match(/^<{7} /gm)).toHaveLength(2);
  });
});
