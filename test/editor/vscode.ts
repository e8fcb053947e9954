// A real VS Code (code-server) with the packaged extension, driven through Chromium.
import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import axe from "axe-core";
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { folderAt, temporaryFolder } from "../support/scratch";

const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.colorTheme": process.env.THEME ?? "Default Dark Modern",
  "workbench.tips.enabled": false,
  "extensions.autoUpdate": false,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "explorer.autoReveal": false,
  "workbench.hover.delay": 600_000,
  "files.autoSave": "off",
  "git.autofetch": false,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": "off",
  "remote.autoForwardPorts": false,
};
const BROWSER_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

const output = (command, args) =>
  execFileSync(command, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();

export const eventually = (read) => expect.poll(read, { timeout: Number(process.env.PATIENCE ?? 45_000) });

/** A row shows its buttons under the pointer. */
export async function click(row, name) {
  await row.hover();
  await row.getByRole("button", { name, exact: true }).click();
}

export async function startVsCode() {
  const entry = join(output("bash", ["scripts/install-editor.sh"]), "node_modules/code-server/out/node/entry.js");
  const top = temporaryFolder();
  const home = join(top, "home");
  const env = { ...folderAt(top, home).env, EXTENSIONS_GALLERY: "{}" };
  mkdirSync(join(top, "data/User"), { recursive: true });
  writeFileSync(join(top, "data/User/settings.json"), JSON.stringify(SETTINGS));
  const common = [
    entry,
    "--user-data-dir",
    join(top, "data"),
    "--extensions-dir",
    join(top, "extensions"),
    "--disable-telemetry",
    "--disable-update-check",
  ];
  execFileSync(process.execPath, [...common, "--install-extension", resolve("modelmerge.vsix")], { env });

  const flags = [
    "--bind-addr",
    "127.0.0.1:0",
    "--auth",
    "none",
    "--disable-workspace-trust",
    "--disable-getting-started-override",
    "--disable-proxy",
  ];
  const server = spawn(process.execPath, [...common, ...flags], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const stopServer = () => process.kill(-server.pid, "SIGKILL");
  const address = await new Promise((found, failed) => {
    let log = "";
    server.on("exit", () => failed(new Error(`code-server stopped:\n${log}`)));
    server.stderr.on("data", (chunk) => (log += chunk));
    server.stdout.on("data", (chunk) => {
      const listening = /HTTP server listening on (\S+)/.exec((log += chunk));
      if (listening) found(listening[1]);
    });
  });
  const executablePath =
    process.env.CHROMIUM ?? output("sh", ["-c", "command -v chromium || command -v chromium-browser || true"]);
  const browser = await chromium.launch({ executablePath, args: BROWSER_FLAGS }).catch((error) => {
    stopServer();
    throw new Error("The editor tests need chromium on the PATH, or its path in CHROMIUM.", { cause: error });
  });

  let count = 0;
  return {
    browser,
    extensions: join(top, "extensions"),
    /** The processes of our language server. */
    servers: () =>
      output("pgrep", ["-f", `${join(top, "extensions")}.*dist/server.js`])
        .split("\n")
        .map(Number),
    setTheme: (theme) =>
      writeFileSync(
        join(top, "data/User/settings.json"),
        JSON.stringify({ ...SETTINGS, "workbench.colorTheme": theme }),
      ),
    folder: (files = {}) => folderAt(join(top, `project${++count}`), home).write(files),
    open: (folder, size?) => openWindow(browser, `${address}?folder=${encodeURIComponent(folder.root)}`, size),
    async stop() {
      await browser.close();
      stopServer();
      rmSync(top, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

async function openWindow(browser, address, viewport = { width: 1360, height: 760 }) {
  const context = await browser.newContext({ viewport });
  const page = await context.newPage();
  page.setDefaultTimeout(Number(process.env.PATIENCE ?? 45_000));
  const violations = [];
  page.on(
    "console",
    (message) =>
      /Content Security Policy/.test(message.text()) &&
      /webview\.(js|css)/.test(message.location().url) &&
      violations.push(message.text()),
  );
  const screenshot = (name) => page.screenshot({ path: `test-results/${name}.png` });
  onTestFinished(async ({ task }) => {
    if (task.result?.state === "fail") await screenshot(`failed-${task.name.slice(0, 30).replace(/\W+/g, "-")}`);
    await context.close();
  });
  await page.goto(address);
  await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();

  const view = page
    .locator("iframe.webview.ready:visible")
    .last()
    .contentFrame()
    .locator("iframe#active-frame")
    .contentFrame();
  const pick = (text) => page.locator(".quick-input-list .monaco-list-row", { hasText: text }).first().click();
  const explorer = (name) => page.locator(".explorer-folders-view").getByRole("treeitem", { name, exact: true });
  return {
    page,
    view,
    pick,
    explorer,
    screenshot,
    violations,
    row: (text) => view.getByRole("tree", { name: "Differences" }).getByRole("treeitem").filter({ hasText: text }),
    treeRow: (text) =>
      view.getByRole("tree", { name: "Models side by side" }).getByRole("treeitem").filter({ hasText: text }),
    details: view.getByRole("region", { name: "Details" }),
    tab: (name) => view.getByRole("tab", { name }).click(),
    /** What axe-core finds serious or critical in the view. */
    async violationsOfAccess() {
      const frame = await (await view.locator("body").elementHandle()).ownerFrame();
      await frame.evaluate(axe.source);
      const { violations } = await frame.evaluate("axe.run()");
      return violations
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`);
    },
    /** VS Code's own watcher starts late, and until then the explorer does not see a new file by itself. */
    async newFile(name) {
      await this.command("Refresh Explorer");
      return explorer(name);
    },
    async compareSelected(first, second) {
      await explorer(first).click();
      await explorer(second).click({ modifiers: ["Control"] });
      await this.contextMenu(explorer(second), "Compare Selected Models");
    },
    async sourceControl(name, title) {
      if (!(await page.locator(".scm-view").first().isVisible()))
        await page.getByRole("tab", { name: /^Source Control/ }).click();
      // If git refreshes while the menu is open, VS Code calls the command without its file.
      for (let tries = 3; ; tries--) {
        await page.mouse.move(700, 400);
        await this.contextMenu(page.locator(".scm-view .monaco-list-row", { hasText: name }).first(), title);
        try {
          return await page.locator(".tab.active", { hasText: name }).waitFor({ timeout: 15_000 });
        } catch (error) {
          if (tries === 0) throw error;
          await page.keyboard.press("Escape");
        }
      }
    },
    button: (name) => view.getByRole("toolbar").getByRole("button", { name, exact: true }),
    progress: () => view.locator(".progress").textContent(),
    isDirty: async () => (await page.locator(".tab.active.dirty").count()) === 1,
    /** The palette sometimes misses the first key, or opens before the extension's commands are known. */
    async command(title) {
      for (let tries = 5; ; tries--) {
        try {
          await page.locator(".part.statusbar").click({ position: { x: 600, y: 10 } });
          await page.keyboard.press("F1");
          await page.locator(".quick-input-widget .quick-input-box input").fill(`>${title}`, { timeout: 5000 });
          return await page
            .locator(".quick-input-list .monaco-list-row", { hasText: title })
            .first()
            .click({ timeout: 5000 });
        } catch (error) {
          if (tries === 0) throw error;
          await page.keyboard.press("Escape");
        }
      }
    },
    /** The fixes may not have come when the menu is first asked for. */
    async quickFix(title, screenshotName) {
      const item = page.locator(".action-widget .monaco-list-row", { hasText: title });
      for (let tries = 10; ; tries--) {
        await page.keyboard.press("Control+.");
        try {
          await item.waitFor({ timeout: 3000 });
          await screenshot(screenshotName);
          return await page.keyboard.press("Enter");
        } catch (error) {
          if (tries === 0) throw error;
        }
      }
    },
    /** A menu ignores clicks in its first moments, and lacks our items until the extension is known. */
    async contextMenu(target, title) {
      const item = page.getByRole("menuitem", { name: title });
      for (let tries = 10; ; tries--) {
        await target.click({ button: "right" });
        try {
          await item.hover({ timeout: 3000 });
          return await item.click({ delay: 300, timeout: 5000 });
        } catch (error) {
          if (tries === 0) throw error;
          await page.keyboard.press("Escape");
        }
      }
    },
  };
}
