import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { configuration } from "../support/edt";
import {
  change,
  diagram,
  eAttribute,
  eClass,
  ecore,
  element,
  model,
  NEW_SHOP,
  OLD_SHOP,
  uml,
  umlElement,
} from "../support/samples";
import { click, eventually, startVsCode } from "./vscode";

let vscode;
beforeAll(async () => void (vscode = await startVsCode()));
afterAll(() => vscode?.stop());

describe("the package", () => {
  test("is under 4 MB, and holds no source, test or tool", () => {
    const bytes = readFileSync("modelmerge.vsix");
    expect(bytes.length).toBeLessThan(4_000_000);
    const runs =
      /^extension\/(package\.json|readme\.md|dist\/[\w.-]+\.(c?js|json|css|ttf|txt)|dist\/sample\/\w+\.bpmn|media\/.*\.png|syntaxes\/.*\.json)$/;
    expect(strFromU8(unzipSync(bytes)["extension/dist/THIRD-PARTY-NOTICES.txt"])).toMatch(/bpmn-moddle[^]*preact/);
    expect(Object.keys(unzipSync(bytes)).filter((name) => !runs.test(name))).toEqual([
      "extension.vsixmanifest",
      "[Content_Types].xml",
    ]);
  });

  test("stays inactive among other files, until a model is opened", async () => {
    const folder = vscode.folder({ "pom.xml": "<project/>", "notes.json": "{}" });
    const window = await vscode.open(folder);
    const { page } = window;
    const running = async () => {
      await window.command("Developer: Show Running Extensions");
      // This one starts last, when all else has.
      await page.locator(".runtime-extensions-editor .name", { hasText: "Merge Conflict" }).waitFor();
      return page.locator(".runtime-extensions-editor .name").allTextContents();
    };
    for (const name of ["pom.xml", "notes.json"]) await window.explorer(name).dblclick();
    await eventually(running).toContain("JSON Language Features");
    expect(await running()).not.toContain("Model Merge");

    folder.write({ "shop.ecore": OLD_SHOP });
    await (await window.newFile("shop.ecore")).click();
    await eventually(running).toContain("Model Merge");
  });
});

describe("comparing", () => {
  test("accept, reject, undo, redo and save write only what was accepted", async () => {
    const folder = vscode.folder({ "old.ecore": OLD_SHOP, "new.ecore": NEW_SHOP });
    const window = await vscode.open(folder);
    const { row, button, progress, isDirty } = window;
    await window.compareSelected("old.ecore", "new.ecore");
    await eventually(progress).toBe("0 of 6 decided");
    expect(await isDirty()).toBe(false);

    await click(row("Class Customer renamed to Client"), "Accept");
    await click(row("Attribute fax deleted"), "Reject");
    await eventually(progress).toBe("2 of 6 decided");
    await eventually(isDirty).toBe(true);

    // The reference needs its new class, so one click decides two, and one undo takes both back.
    await row("Reference voucher added").hover();
    const voucher = row("Reference voucher added").getByRole("button", { name: "Accept" });
    await voucher.hover();
    await window.view.getByRole("status", { name: "Consequences" }).getByText("Class Voucher added to shop").waitFor();
    expect(await row("Class Voucher added").getAttribute("class")).toContain("affected");
    await window.screenshot("consequences");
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

  test("unsaved text is compared, and a change of a file refreshes the view and keeps the decisions", async () => {
    const old = ecore(eClass("A", "", eAttribute("x")));
    const folder = vscode.folder({ "a.ecore": old, "b.ecore": ecore(eClass("A", 'abstract="true"', eAttribute("x"))) });
    const window = await vscode.open(folder);
    const { page, row, button, progress } = window;
    await window.explorer("a.ecore").dblclick();
    await page.locator(".monaco-editor .view-lines").click();
    await page.keyboard.press("Control+End");
    await page.keyboard.insertText("<!--draft-->");
    await window.command("Model Merge: Compare Model With…");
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
    await row("Attribute y deleted").waitFor();
    await eventually(progress).toBe("1 of 2 decided");
    await window.screenshot("changed");
    expect(folder.read("a.ecore")).toBe(meanwhile);

    // A file that is broken for a while costs no decision.
    const good = folder.read("b.ecore");
    folder.write({ "b.ecore": "<a>" });
    await window.view.getByText("<a> is never closed").waitFor();
    folder.write({ "b.ecore": good });
    await eventually(progress).toBe("1 of 2 decided");
  });

  test("a long comparison has few rows in the page, shows markup as text, and keeps its decisions over a reload and a crash", async () => {
    const items = (size) =>
      Array.from({ length: 3000 }, (_, at) =>
        element("items", `name="&lt;img src=x onerror=alert(1)>${at}" size="${size * (at + 1)}"`),
      );
    const window = await vscode.open(
      vscode.folder({ "a.xmi": model(...items(1)), "b.xmi": model(...items(2)), "broken.xmi": "<a>\n<b></a>" }),
    );
    const { page, view, row, progress } = window;
    await window.compareSelected("a.xmi", "b.xmi");
    await eventually(progress).toBe("0 of 3000 decided");
    await view.getByRole("treeitem").first().waitFor();
    await view.getByRole("tree", { name: "Differences" }).press("End");
    await click(row("<img src=x onerror=alert(1)>2999: size changed"), "Accept");
    await eventually(progress).toBe("1 of 3000 decided");
    expect(await view.getByRole("treeitem").count()).toBeLessThan(100);
    expect(await view.locator("img").count()).toBe(0);

    // VS Code takes a backup a second after the last edit.
    await page.waitForTimeout(4000);
    page.on("dialog", (dialog) => dialog.accept());
    await page.reload();
    await eventually(progress).toBe("1 of 3000 decided");
    await eventually(window.isDirty).toBe(true);

    for (const id of vscode.servers()) process.kill(id, "SIGKILL");
    await eventually(async () => {
      await view.getByRole("tree", { name: "Differences" }).press("Home");
      await click(row(">0: size changed"), "Accept");
      return progress();
    }).toBe("2 of 3000 decided");

    await window.compareSelected("a.xmi", "broken.xmi");
    await view.getByText("broken.xmi:2:4: found </a>, but <b> from line 2 is still open").waitFor();
  });

  test("decisions that were undone do not come back with a reload", async () => {
    const window = await vscode.open(vscode.folder({ "old.ecore": OLD_SHOP, "new.ecore": NEW_SHOP }));
    const { page, row, button, progress } = window;
    await window.compareSelected("old.ecore", "new.ecore");
    await click(row("Attribute fax deleted"), "Reject");
    await eventually(progress).toBe("1 of 6 decided");
    // Time for VS Code to take a backup, and then to note that the tab is clean.
    await page.waitForTimeout(3000);
    await button("Undo").click();
    await eventually(window.isDirty).toBe(false);
    await page.waitForTimeout(3000);
    await page.reload();
    await eventually(progress).toBe("0 of 6 decided");
  });

  test("a cancelled comparison stays so until it is asked for again", async () => {
    const items = (size) =>
      Array.from({ length: 60_000 }, (_, at) => element("items", `name="n${at}" size="${size * (at + 1)}"`));
    const window = await vscode.open(
      vscode.folder({ "a.xmi": model(items(1).join("\n")), "b.xmi": model(items(2).join("\n")) }),
    );
    const { view } = window;
    await window.compareSelected("a.xmi", "b.xmi");
    await view.getByRole("button", { name: "Cancel" }).click();
    const cancelled = view.getByRole("alert").getByText(/cancelled/);
    await cancelled.waitFor();
    await window.page.waitForTimeout(8000);
    expect(await cancelled.isVisible()).toBe(true);
    await view.getByRole("button", { name: "Compare Again" }).click();
    await window.row("n0: size changed").waitFor();
    await window.treeRow("n0").first().waitFor();
    await view.getByRole("tree", { name: "Differences" }).press("End");
    await window.row("n59999: size changed").waitFor();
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

test("a team's own constraint is a marker, and renaming a 1C attribute takes its data paths along", async () => {
  const named = {
    id: "task-has-name",
    holds: { feature: "name", empty: false },
    message: "this service task has no name",
    advice: "Name it.",
  };
  const team = {
    name: "Team",
    namespaces: ["http://www.omg.org/spec/BPMN/*"],
    classes: { serviceTask: { constraints: [named] } },
  };
  const folder = vscode.folder({
    ".modelmerge.json": JSON.stringify({ version: 1, formats: [team] }),
    "order.bpmn":
      '<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" targetNamespace="x">\n<process id="P"><serviceTask id="T"/></process></definitions>',
    ...configuration("Mass"),
  });
  const window = await vscode.open(folder);
  const { page } = window;
  await page.locator(".statusbar-item", { hasText: "Models" }).waitFor();
  await window.command("Problems: Focus on Problems View");
  await page
    .locator(".markers-panel .monaco-list-row", { hasText: "This service task has no name. Name it." })
    .waitFor();

  await page.keyboard.press("Control+p");
  await page.keyboard.type("Goods.mdo");
  await window.pick("Goods.mdo");
  await page.locator(".monaco-editor .view-line", { hasText: "<name>Mass" }).getByText("Mass").click();
  await page.keyboard.press("F2");
  await page.locator(".rename-box input").fill("Weight");
  await window.screenshot("rename");
  await page.keyboard.press("Enter");
  await eventually(() => folder.tree("src")).toEqual(
    Object.fromEntries(Object.entries(configuration("Weight")).map(([path, text]) => [path.slice(4), text])),
  );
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
    await window.sourceControl("shop.ecore", "Resolve with Model Merge");
    await eventually(progress).toBe("6 of 10 decided, 2 conflicts left");
    await row("Attribute fax deleted").waitFor();
    await window.screenshot("merge");

    await button("Complete Merge").click();
    await page.getByText("The file will still have markers for 2 conflicts.").waitFor();
    expect(await page.getByText("edited by hand").count()).toBe(0);
    await page.getByRole("button", { name: "Cancel" }).click();

    await click(row("Attribute fax deleted"), "Take Theirs");
    await click(row("multiplicity changed").filter({ hasText: "quantity" }), "Reject");
    await eventually(progress).toContain("1 conflict left");
    await button("Next Open Conflict").click();
    await view.getByRole("textbox", { name: "Another value" }).fill("label");
    await view.getByRole("button", { name: "Use This" }).click();
    await eventually(progress).toBe("10 of 10 decided, no conflicts left");
    await window.screenshot("merge-decided");
    await button("Complete Merge").click();
    await eventually(() => folder.git("ls-files", "--unmerged")).toBe("");
    await eventually(() => page.locator(".tab", { hasText: "Merge shop.ecore" }).count()).toBe(0);

    folder.git("commit", "--no-edit");
    expect(folder.git("show", "HEAD:shop.ecore")).toBe(change(NEW_SHOP, ['name="title"', 'name="label"']));
    expect(folder.git("log", "-1", "--format=%p").split(" ")).toHaveLength(2);
  });

  test("git is set up on offer, a conflict between a model and its diagram is resolved, and git commits it", async () => {
    const shape = element("children", 'xmi:type="notation:Shape" xmi:id="_s"', '<element href="shop.uml#_Payment"/>');
    const base = {
      "shop.uml": uml(umlElement("Class", "Order"), umlElement("Class", "Payment")),
      "shop.notation": diagram(),
    };
    const folder = vscode
      .folder()
      .diverge(base, { "shop.uml": uml(umlElement("Class", "Order")) }, { "shop.notation": diagram(shape) });
    const window = await vscode.open(folder);
    const { page, row, button, progress } = window;
    await page.getByRole("button", { name: "Set Up Git" }).click();
    await page.getByText("Git now merges and diffs model files").first().waitFor();

    expect(folder.tryGit("merge", "theirs").err).toContain("that is a conflict");
    await window.command("Git: Refresh");
    await page.locator(".notification-toast").getByRole("button", { name: "Resolve Models" }).waitFor();
    await window.explorer("shop.uml").click();
    await page.locator(".codelens-decoration").getByText("Resolve Models").first().click();
    await eventually(progress).toContain("1 conflict left");
    await window.screenshot("resolve-models");
    await click(row("Payment drawn on Overview"), "Take Theirs");
    await eventually(progress).toContain("no conflicts left");
    await button("Complete Merge").click();
    await page.getByText("Nothing is left to settle").first().waitFor();

    folder.git("commit", "--no-edit");
    expect(folder.tree()).toEqual({ ...base, "shop.notation": diagram(shape) });
    expect([folder.git("status", "--porcelain"), folder.git("log", "-1", "--format=%p").split(" ").length]).toEqual([
      "",
      2,
    ]);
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

    await window.command("Model Merge: Uninstall Git Drivers");
    await window.pick("this repository");
    await window.page.getByText("The drivers are removed from this repository").first().waitFor();
    expect(folder.git("config", "--list")).not.toContain("modelmerge.driver");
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
    await window.view.getByText("theirs.ecore").first().waitFor();
    await window.button("Save").click();
    await eventually(() => folder.read("ours.ecore").match(/^<{7} /gm)).toHaveLength(2);
  });
});

describe("reviewing", () => {
  const ours = change(OLD_SHOP, ['name="title"', 'name="heading"'], ['name="fax"', 'name="fax" upperBound="2"']);
  const theirs = change(NEW_SHOP, ['name="title"', 'name="caption"']);

  test("a merge is done by keyboard alone", async () => {
    const folder = vscode
      .folder()
      .diverge({ "shop.ecore": OLD_SHOP }, { "shop.ecore": ours }, { "shop.ecore": theirs });
    folder.tryGit("merge", "theirs");
    const { page, view, row, progress, details, violationsOfAccess } = await vscode.open(folder);
    const { keyboard } = page;
    const quickly = async (text, wanted) => {
      await keyboard.press("Control+p");
      await keyboard.type(text);
      await page.locator(".quick-input-list .monaco-list-row.focused", { hasText: wanted }).waitFor();
      await keyboard.press("Enter");
    };
    await page.locator(".statusbar-item", { hasText: "Models" }).waitFor();
    await quickly("shop.ecore", "shop.ecore");
    await page.locator(".monaco-editor .view-lines").waitFor();
    await quickly(">Resolve with Model Merge", "Resolve with Model Merge");
    await eventually(progress).toBe("5 of 9 decided, 2 conflicts left");

    // The view opens on the first conflict, and F8 goes round.
    for (const cause of ["One side deleted what the other changed", "Both sides changed the same value"]) {
      await details.getByText(cause).waitFor();
      await keyboard.press("F8");
    }
    await details.getByText("One side deleted what the other changed").waitFor();
    await keyboard.press("o");
    await eventually(progress).toContain("1 conflict left");
    await keyboard.press("r");
    await eventually(progress).toContain("2 conflicts left");
    await keyboard.press("t");
    await eventually(progress).toContain("1 conflict left");
    await keyboard.press("F8");
    await details.getByText("Both sides changed the same value").waitFor();
    await keyboard.press("b");
    await view.locator(".sides").getByText("Base").waitFor();
    expect(await violationsOfAccess()).toEqual([]);
    await keyboard.press("ArrowDown");
    await row("heading").and(view.locator("[aria-selected=true]")).waitFor();
    await keyboard.press("Enter");
    await eventually(progress).toBe("9 of 9 decided, no conflicts left");

    await keyboard.press("Control+f");
    await view.locator("input:focus").waitFor();
    await keyboard.type("renamed customer");
    await view.getByText("6 hidden").waitFor();
    await keyboard.press("ArrowDown");
    await details.getByText("Class Customer renamed to Client").waitFor();
    await page.waitForTimeout(500);
    await keyboard.press("Delete");
    await row("renamed to Client").and(view.locator(".rejected")).waitFor();
    await keyboard.press("Control+Enter");
    await eventually(() => folder.git("ls-files", "--unmerged")).toBe("");
    expect(folder.read("shop.ecore")).toBe(
      change(NEW_SHOP, ['name="title"', 'name="heading"'], ["Client", "Customer"]),
    );
  });

  test("one change is reverted from Source Control, and staged changes are read-only", async () => {
    const folder = vscode.folder();
    folder.git("init", "-q");
    folder.commit({ "shop.ecore": OLD_SHOP });
    folder.write({ "shop.ecore": NEW_SHOP });
    const window = await vscode.open(folder);
    const { view, row, progress } = window;
    await window.sourceControl("shop.ecore", "Open Model Changes");
    await eventually(progress).toBe("6 changes");
    await click(row("Class Customer renamed to Client"), "Revert");
    await eventually(() => folder.read("shop.ecore")).toBe(change(NEW_SHOP, ["Client", "Customer"]));
    await window.screenshot("revert");
    await window.button("Undo").click();
    await eventually(() => folder.read("shop.ecore")).toBe(NEW_SHOP);

    folder.git("add", "shop.ecore");
    await eventually(progress).toBe("No differences");
    await window.page.getByText("Staged Changes").waitFor();
    await window.sourceControl("shop.ecore", "Open Staged Model Changes");
    await eventually(progress).toBe("6 differences, read-only");
    await row("Attribute fax deleted").click();
    await window.details.getByText("Attribute fax deleted").waitFor();
    expect(await view.getByRole("button", { name: /Accept|Reject|Revert|Save|Undo/ }).count()).toBe(0);
    await window.details.getByRole("button", { name: "Go to Source: Old" }).click();
    await window.page.locator(".tab.active", { hasText: "HEAD:shop.ecore" }).waitFor();

    await window.command("Model Merge: Compare Model with Branch");
    await window.pick("main");
    await eventually(progress).toBe("6 changes");

    folder.git("tag", "first");
    folder.git("commit", "-q", "-m", "Rename the customer");
    await window.command("Model Merge: Compare Two Revisions");
    await window.pick("first");
    await window.page.locator(".quick-input-title", { hasText: "The new revision" }).waitFor();
    await window.pick("main");
    await eventually(progress).toBe("6 differences, read-only");
    await row("Class Customer renamed to Client").waitFor();
  });

  test("the diagram loads when opened, marks the changes, shows markup as text, and selects by a click", async () => {
    const hostile = "&lt;script>alert(1)&lt;/script>";
    const window = await vscode.open(
      vscode.folder({ "old.ecore": OLD_SHOP, "new.ecore": change(NEW_SHOP, ['name="title"', `name="${hostile}"`]) }),
    );
    const { page, view, row, details } = window;
    const chunks = [];
    page.on("request", (request) => request.url().includes("webview-pane") && chunks.push(request.url()));
    await window.compareSelected("old.ecore", "new.ecore");
    await row("<script>alert(1)</script>").first().waitFor();
    expect([chunks, await window.violationsOfAccess()]).toEqual([[], []]);

    await window.tab("Diagram");
    await view.getByRole("button", { name: "Show All" }).click();
    await view
      .getByRole("group", { name: "New" })
      .getByRole("button", { name: "Voucher, added", exact: true })
      .locator(".badge")
      .click();
    await row("Class Voucher added").and(view.locator("[aria-selected=true]")).waitFor();
    await details.getByText("Class Voucher added to shop").waitFor();
    await view
      .getByRole("group", { name: "Old" })
      .getByRole("button", { name: /^fax.*, deleted/ })
      .waitFor();
    await view.locator("svg text", { hasText: "<script>alert(1)" }).first().waitFor();
    await window.screenshot("diagram");
    const camera = () => view.locator("svg.marks").first().getAttribute("viewBox");
    const before = await camera();
    await view.getByRole("button", { name: "Zoom In" }).click();
    await eventually(camera).not.toBe(before);
    expect([chunks.length > 0, await window.violationsOfAccess()]).toEqual([true, []]);

    await click(row("<script>alert(1)</script>").last(), "Accept");
    await window.tab("Result");
    await view.locator(".line.added", { hasText: hostile }).waitFor();
    await window.screenshot("result");
    expect([await view.locator("main script").count(), window.violations, await window.violationsOfAccess()]).toEqual([
      0,
      [],
      [],
    ]);
  });

  test("two folders are compared, a match is corrected and saved as a rule, and a save spans two files", async () => {
    const library = (name, ...more) => ecore(eClass(name, "", eAttribute("total")), ...more);
    const user = (name) =>
      ecore(eClass("Basket", `eSuperTypes="../shop.ecore#//${name}"`)).replace('nsURI="', 'nsURI="basket:');
    const folder = vscode.folder({
      "one/shop.ecore": library("Order", eClass("Fax", "", eAttribute("number"))),
      "one/sub/basket.ecore": user("Order"),
      "two/shop.ecore": library("Orders", eClass("Mail", 'abstract="true"', eAttribute("to", "", "EInt"))),
      "two/sub/basket.ecore": user("Orders"),
    });
    const window = await vscode.open(folder, { width: 1000, height: 760 });
    const { view, row, details } = window;
    await window.compareSelected("one", "two");
    await click(row("Class Order renamed to Orders"), "Accept");
    await row("Class Fax deleted").click();
    await details.getByRole("button", { name: "This is the same element as…" }).click();
    await window.pick("Mail");
    await row("Class Fax renamed to Mail").waitFor();
    await window.screenshot("narrow");
    await view.getByRole("button", { name: "Save as Rule" }).click();
    await window.page.getByText("The rule is saved").first().waitFor();
    expect(JSON.parse(folder.read(".modelmerge.json")).map).toEqual([{ old: "p/Fax", new: "p/Mail" }]);

    await window.button("Save").click();
    await eventually(() => folder.read("one/sub/basket.ecore")).toBe(user("Orders"));
    expect(folder.read("one/shop.ecore")).toBe(library("Orders", eClass("Fax", "", eAttribute("number"))));
  });
});

test("an instance of an older metamodel has a marker, whose quick fix shows the migration", async () => {
  const library = (name) => readFileSync(`examples/library/${name}`, "utf8");
  const folder = vscode.folder(
    Object.fromEntries(["v1.ecore", "v2.ecore", "town.xmi"].map((name) => [name, library(name)])),
  );
  const window = await vscode.open(folder);
  await window.page.locator(".statusbar-item", { hasText: "Models" }).waitFor();
  await window.command("Problems: Focus on Problems View");
  await window.page.locator(".markers-panel .monaco-list-row", { hasText: "there is a newer version" }).dblclick();
  await window.page.locator(".monaco-editor .squiggly-warning").waitFor();
  await window.quickFix("Show the migration", "migration-fix");
  await window.row("Namespace http://example.org/library/1 changed").waitFor();
  await window.screenshot("migration");
  const migrated = folder.cli("migrate", "town.xmi", "--from", "v1.ecore", "--to", "v2.ecore").out;
  await window.button("Save").click();
  await eventually(() => folder.read("town.xmi")).toBe(migrated);
});

test("a folder is connected and pushed to, and a conflicting pull is resolved", async () => {
  const folder = vscode.folder({ "shop.ecore": OLD_SHOP });
  const share = vscode.folder();
  const window = await vscode.open(folder);
  const { page, row, progress } = window;
  const type = async (prompt, text) => {
    await page.locator(".quick-input-message", { hasText: prompt }).waitFor();
    await page.locator(".quick-input-box input").fill(text);
    await page.keyboard.press("Enter");
  };
  await window.command("Model Merge: Connect to a Target");
  await window.pick("A Folder");
  await type("The path of the folder", `../${basename(share.root)}`);
  await type("A name", "share");
  await window.pick("Manual");
  await window.command("Focus on Model Targets View");
  const target = page.locator(".monaco-list-row", { hasText: /^share/ });
  await target.getByText("not synchronised, project ahead").waitFor();
  await click(target, "Push to Target");
  await target.getByText("synchronised, equal").waitFor();
  expect(share.read("shop.ecore")).toBe(OLD_SHOP);

  share.write({ "shop.ecore": change(NEW_SHOP, ['name="title"', 'name="caption"']) });
  folder.write({ "shop.ecore": change(OLD_SHOP, ['name="title"', 'name="heading"']) });
  await target.getByText("diverged").waitFor();
  await page.locator(".monaco-list-row", { hasText: "shop/Product/heading" }).waitFor();
  await click(target, "Pull from Target");
  await eventually(progress).toContain("1 conflict left");
  await window.screenshot("sync");
  await click(row("heading").last(), "Take Ours");
  await eventually(progress).toContain("no conflicts left");
  await window.button("Complete Merge").click();
  await target.getByText("project ahead").waitFor();
  expect(folder.read("shop.ecore")).toBe(change(NEW_SHOP, ['name="title"', 'name="heading"']));
  await click(target, "Push to Target");
  await eventually(() => share.read("shop.ecore")).toBe(folder.read("shop.ecore"));
});
