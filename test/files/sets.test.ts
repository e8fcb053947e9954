import { chmodSync, existsSync, readlinkSync, statSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { accept, undecided } from "../../server/src/merge/decisions";
import { find, sentences } from "../support/engine";
import { mergedFiles, openFiles } from "../support/fragments";
import { change, eAttribute, eClass, ecore, element, file, model, uml, umlElement, XMI } from "../support/samples";
import { scratch, under } from "../support/scratch";
import { serve } from "../support/server";

const SHOP = ecore(eClass("Order", "", eAttribute("total")), eClass("Fax", "", eAttribute("number")));
const user = (link, ...more) =>
  change(
    ecore(eClass("Basket", `eSuperTypes="${link}"`), ...more),
    [/nsURI="[^"]*"/g, 'nsURI="http://example.org/user"'],
    ['name="p"', 'name="user"'],
  );
const BASE = { "shop.ecore": SHOP, "sub/user.ecore": user("../shop.ecore#//Order") };
const RENAMED = { "core/store.ecore": SHOP, "sub/user.ecore": user("../core/store.ecore#//Order") };

describe("files", () => {
  test("a renamed file is one difference, and the links to it follow", () => {
    const { comparison, filesAfter } = openFiles({ ours: BASE, theirs: RENAMED });
    expect(sentences(comparison)).toEqual(["File shop.ecore renamed to core/store.ecore"]);
    expect(filesAfter(accept(undecided(comparison), comparison.differences))).toEqual(RENAMED);
  });

  test("the other side's edits and new links follow a rename, and two renames conflict", () => {
    const theirs = {
      "shop.ecore": change(SHOP, ["Order", "Orders"]),
      "sub/user.ecore": user("../shop.ecore#//Orders", eClass("B", 'eSuperTypes="../shop.ecore#//Fax"')),
    };
    expect(mergedFiles(BASE, RENAMED, theirs).files).toEqual({
      "core/store.ecore": theirs["shop.ecore"],
      "sub/user.ecore": change(theirs["sub/user.ecore"], ["../shop", "../core/store"]),
    });
    const other = { "x.ecore": SHOP, "sub/user.ecore": user("../x.ecore#//Order") };
    expect(mergedFiles(BASE, RENAMED, other).causes).toEqual(["move"]);
    expect(mergedFiles(BASE, RENAMED, other).preferring("theirs")).toEqual(other);
  });

  test("a file that moves keeps its links out of the set right", () => {
    const [base, moved] = [
      { "a.ecore": user("../lib/l.ecore#//L") },
      { "deep/a.ecore": user("../../lib/l.ecore#//L") },
    ];
    const { files } = mergedFiles(base, moved, {
      "a.ecore": user("../lib/l.ecore#//L", eClass("B", 'eSuperTypes="../lib/l.ecore#//M"')),
    });
    expect(files).toEqual({
      "deep/a.ecore": user("../../lib/l.ecore#//L", eClass("B", 'eSuperTypes="../../lib/l.ecore#//M"')),
    });
  });

  test.each([
    ["a relative link", "../shop.ecore"],
    ["a namespace", "http://example.org/m"],
    ["a project", "platform:/resource/org.shop/shop.ecore"],
    ["a mapped URI", "pathmap://SHOP/shop.ecore"],
  ])("one side deletes what the other starts to use in another file, by %s", (_, link) => {
    const base = { ...BASE, ".project": "<projectDescription><name>org.shop</name></projectDescription>" };
    const ours = { ...base, "shop.ecore": ecore(eClass("Order", "", eAttribute("total"))) };
    const theirs = {
      ...base,
      "sub/user.ecore": user("../shop.ecore#//Order", eClass("B", `eSuperTypes="${link}#//Fax"`)),
    };
    const result = mergedFiles(base, ours, theirs, { uris: { "pathmap://SHOP/": "/no/such/folder" } });
    expect([result.causes, result.preferring("ours"), result.preferring("theirs")]).toEqual([["use"], ours, theirs]);
  });

  test("1C's dotted names are links too", () => {
    const mdo = (kind, name, ...lines) =>
      file(
        element(
          `mdclass:${kind}`,
          `xmlns:mdclass="http://g5.1c.ru/v8/dt/metadata/mdclass" uuid="${kind}-0000-1111-2222-333344445555"`,
          `<name>${name}</name>`,
          ...lines,
        ),
      );
    const files = (name, ...uses) => ({
      "Configuration/Configuration.mdo": mdo("Configuration", "C", `<catalogs>Catalog.${name}</catalogs>`),
      [`Catalogs/${name}/${name}.mdo`]: mdo("Catalog", name),
      "Documents/Sale/Sale.mdo": mdo("Document", "Sale", ...uses),
    });
    const typed = (name) =>
      element("attributes", 'uuid="a1"', "<name>Item</name>", element("type", "", `<types>CatalogRef.${name}</types>`));
    expect(mergedFiles(files("Goods"), files("Wares"), files("Goods", typed("Goods"))).files).toEqual(
      files("Wares", typed("Wares")),
    );
  });

  test("a root is added at its index, moves to another file, and leaves no empty file behind", () => {
    const roots = (...names) =>
      file(
        element(
          "xmi:XMI",
          `xmi:version="2.0" ${XMI} xmlns:m="http://example.org/m"`,
          ...names.map((name) => `<m:Root xmi:id="_${name}" name="${name}"/>`),
        ),
      );
    const ours = { "a.xmi": roots("a", "b"), "b.xmi": roots("c") };
    const theirs = { "a.xmi": roots("a", "c", "n", "b") };
    const { comparison, filesAfter } = openFiles({ ours, theirs });
    const taking = (words) => filesAfter(accept(undecided(comparison), [find(comparison, words)]));
    expect(taking("Root n added")).toEqual({ ...ours, "a.xmi": roots("a", "n", "b") });
    expect(taking("Root c moved from file b.xmi to file a.xmi")).toEqual({ "a.xmi": roots("a", "c", "b") });
  });

  test("a fragment is split out by one difference, and a new reference to it becomes a link", () => {
    const inner = umlElement("Package", "P", umlElement("Class", "C"));
    const base = { "m.uml": uml(inner, umlElement("Class", "D")) };
    const fragment = file(
      element(
        "uml:Package",
        `xmi:version="2.0" ${XMI} xmlns:uml="http://www.eclipse.org/uml2/5.0.0/UML" xmi:id="_P" name="P"`,
        umlElement("Class", "C"),
      ),
    );
    const split = {
      "m.uml": uml('<packagedElement xmi:type="uml:Package" href="p.uml#_P"/>', umlElement("Class", "D")),
      "p.uml": fragment,
    };
    expect(sentences(openFiles({ ours: base, theirs: split }).comparison)).toEqual([
      "Package P split out to file p.uml",
    ]);
    expect(sentences(openFiles({ ours: split, theirs: base }).comparison)).toEqual([
      "Package P folded back from file p.uml into m",
    ]);
    const { files } = mergedFiles(base, split, {
      "m.uml": uml(inner, umlElement("Class", "D", '<ownedAttribute xmi:id="_a" name="a" type="_C"/>')),
    });
    expect([files["p.uml"], files["m.uml"]]).toEqual([fragment, expect.stringContaining('type="uml:Class p.uml#_C"')]);
  });

  test("an id that two files use does not make a move between them", () => {
    const process = (...tasks) =>
      file(element("definitions", 'xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" id="d"', ...tasks));
    const [ours, theirs] = [
      { "a.bpmn": process('<task id="t1" name="Pay"/>'), "b.bpmn": process() },
      { "a.bpmn": process(), "b.bpmn": process('<task id="t1" name="Ship goods"/>') },
    ];
    expect(openFiles({ ours, theirs }).comparison.differences.map(({ kind }) => kind)).toEqual(["delete", "add"]);
  });

  test("other files merge by line, follow a rename, and conflict with their deletion", () => {
    const lines = "one\ntwo\nthree\nfour\nfive\n";
    const base = { "a.txt": lines, "old.txt": `${lines}six\n`, "gone.txt": "x\n", "same.txt": "s" };
    const ours = { "a.txt": change(lines, ["one", "1"]), "new.txt": base["old.txt"], "same.txt": "s", "empty.txt": "" };
    const theirs = { ...base, "a.txt": change(lines, ["five", "5"]), "old.txt": `${lines}6\n`, "gone.txt": "y\n" };
    expect(mergedFiles(base, ours, theirs)).toMatchObject({ causes: ["deletion"] });
    expect(mergedFiles(base, ours, theirs).files).toEqual({
      ...ours,
      "a.txt": "1\ntwo\nthree\nfour\n5\n",
      "new.txt": `${lines}6\n`,
      "gone.txt": "<<<<<<< ours\n=======\ny\n>>>>>>> theirs\n",
    });
  });
});

describe("folders on the command line", () => {
  test("a merge keeps binary files, modes, links and hidden files, and puts a conflicting binary beside ours", () => {
    const common = { ...BASE, ".settings/a.prefs": "a", "run.sh": "true\n" };
    const folder = scratch({
      ...under("base", { ...common, "logo.png": "\0base" }),
      ...under("ours", { ...common, "logo.png": "\0ours" }),
      ...under("theirs", { ...common, "logo.png": "\0theirs", "latin.txt": Buffer.from([0xe9, 10]) }),
      "out/unrelated.txt": "stays",
    });
    chmodSync(folder.path("theirs/run.sh"), 0o755);
    symlinkSync("run.sh", folder.path("theirs/link"));
    expect(folder.cli("merge", "base", "ours", "theirs").err).toContain("the result is a folder");
    expect(folder.cli("merge", "base", "ours", "theirs", "-o", "out")).toMatchObject({
      status: 1,
      err: expect.stringMatching(/logo\.png: conflict[^]*logo\.png: their version is in logo\.png\.theirs/),
    });
    expect(folder.tree("out")).toMatchObject({
      ...common,
      "logo.png": "\0ours",
      "logo.png.theirs": "\0theirs",
      "unrelated.txt": "stays",
    });
    expect([
      [...folder.bytes("out/latin.txt")],
      statSync(folder.path("out/run.sh")).mode & 0o100,
      readlinkSync(folder.path("out/link")),
    ]).toEqual([[0xe9, 10], 0o100, "run.sh"]);
  });

  test("a save is all or nothing, wherever it is killed", () => {
    const folder = scratch(under("new", { ...RENAMED, "notes.txt": "new" }));
    const seen = new Set();
    for (let step = 1, isKilled = true; isKilled; step++) {
      folder.remove("old");
      folder.write(under("old", BASE));
      isKilled = folder.killedAt(step, "apply", "old", "new", "--all", "-o", "old");
      const { status } = folder.cli("diff", "old", "new");
      expect(folder.tree("old")).toEqual(status === 0 ? folder.tree("new") : BASE);
      seen.add(`${isKilled} ${status}`);
    }
    expect([...seen]).toEqual(["true 1", "true 0", "false 0"]);
    expect(existsSync(folder.path("old/.modelmerge"))).toBe(false);
  });

  test("a read-only file, or a link to a folder, stops the whole save", () => {
    const folder = scratch({ ...under("old", BASE), ...under("new", RENAMED), "outside/keep": "" });
    chmodSync(folder.path("old/sub/user.ecore"), 0o444);
    expect(folder.cli("apply", "old", "new", "--all", "-o", "old").err).toContain(
      "user.ecore: cannot be written: it is read-only",
    );
    expect(folder.tree("old")).toEqual(BASE);
    folder.write({ "out/x": "" });
    symlinkSync("../outside", folder.path("out/core"));
    expect(folder.cli("apply", "old", "new", "--all", "-o", "out").err).toContain("core is a link");
    expect([folder.tree("outside"), existsSync(folder.path("out/sub"))]).toEqual([{ keep: "" }, false]);
  });

  test("--follow takes in what a file refers to, and nothing else", () => {
    const theirs = { ...BASE, "shop.ecore": change(SHOP, ["total", "sum"]), "other.ecore": SHOP };
    const folder = scratch({ ...under("a", BASE), ...under("b", theirs) });
    const args = ["a/sub/user.ecore", "b/sub/user.ecore"];
    expect(folder.cli("diff", ...args).status).toBe(0);
    folder.cli("apply", ...args, "--follow", "--all", "-o", "out");
    expect(folder.tree("out")).toEqual({ ...BASE, "shop.ecore": theirs["shop.ecore"] });
  });

  test("check follows the URIs that the rules map", () => {
    const folder = scratch({ "lib/shop.ecore": SHOP, "user.ecore": user("pathmap://SHOP/shop.ecore#//Gone") });
    expect(folder.cli("check", ".").status).toBe(0);
    folder.write({ ".modelmerge.json": JSON.stringify({ version: 1, uris: { "pathmap://SHOP/": "lib" } }) });
    expect(folder.cli("check", ".").out).toContain("pathmap://SHOP/shop.ecore#//Gone, which does not exist");
  });
});

describe("revisions", () => {
  const FAX_USER = user("../shop.ecore#//Order", eClass("B", 'eSuperTypes="../shop.ecore#//Fax"'));
  const messages = ({ out }) => JSON.parse(out).differences.map(({ message }) => message);

  test("are compared and merged without a checkout", () => {
    const folder = scratch().diverge(
      under("m", BASE),
      { "m/shop.ecore": change(SHOP, ["Fax", "Faxes"]) },
      { "m/sub/user.ecore": FAX_USER },
    );
    const diff = (...args) => messages(folder.cli("diff", "--format", "json", "--git", ...args));
    expect(diff("main..theirs")).toEqual(["Class Faxes renamed to Fax", "Class B added to user"]);
    expect(diff("main...theirs", "m")).toEqual(["Class B added to user"]);
    expect(diff("main..theirs", "m/shop.ecore")).toEqual(["Class Faxes renamed to Fax"]);
    expect(diff("main..theirs", "m/sub/user.ecore", "--follow")).toHaveLength(2);
    expect(folder.cli("merge", "--git", "main..theirs", "m", "-o", "../out").status).toBe(0);
    expect(folder.read("../out/sub/user.ecore")).toBe(change(FAX_USER, ["Fax", "Faxes"]));
    expect(folder.git("status", "--porcelain")).toBe("");
    folder.write({ "m/new.xmi": model() });
    expect(diff("HEAD")).toEqual(["File m/new.xmi added"]);
  });

  test("a name that git does not know, or that starts with a dash, is refused", () => {
    const folder = scratch().diverge(BASE, { a: "1" }, { b: "2" });
    for (const range of ["nope..main", "--output=x..main", "main..-h"])
      expect(folder.cli("diff", `--git=${range}`)).toMatchObject({
        status: 2,
        err: expect.stringContaining("git knows no branch, tag or commit"),
      });
    expect(folder.cli("diff", "--git", "main..theirs", "--", "-x").err).toContain(
      "none of these revisions has this path",
    );
    expect(folder.git("status", "--porcelain")).toBe("");
  });

  test("after a clean git merge, the server shows what broke between files", async () => {
    const folder = scratch().diverge(BASE, { "shop.ecore": ecore(eClass("Order")) }, { "sub/user.ecore": FAX_USER });
    const client = await serve(folder);
    expect(await client.settled()).toEqual({});
    folder.git("merge", "theirs");
    await expect
      .poll(() => client.diagnostics("sub/user.ecore").map(({ code }) => code), { timeout: 30_000 })
      .toEqual(["dangling-reference"]);
  });
});
