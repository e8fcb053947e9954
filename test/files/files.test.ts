// Files as people have them.
import { chmodSync, existsSync, lstatSync, readdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { strToU8, unzipSync, zipSync } from "fflate";
import iconv from "iconv-lite";
import { describe, expect, onTestFinished, test } from "vitest";
import { undecided } from "../../server/src/merge/decisions";
import { proposed } from "../../server/src/merge/mergers";
import { compare, compare3, resultBytes, sentences } from "../support/engine";
import { mergedFiles } from "../support/fragments";
import { change, eClass, ecore, element, file, NEW_SHOP, OLD_SHOP } from "../support/samples";
import { CLI, scratch, under } from "../support/scratch";

describe("a variant of a file gives the result of the clean one", () => {
  const clean = [OLD_SHOP, change(OLD_SHOP, ["Customer", "Покупатель"]), change(OLD_SHOP, ['"title"', '"titles"'])];
  const expected = change(clean[1], ['"title"', '"titles"']);
  const encoded = (name, codec, addBOM?) => (text) => iconv.encode(text.replace("UTF-8", name), codec, { addBOM });

  test.for([
    ["a mark", encoded("UTF-8", "utf8", true)],
    ["UTF-16LE", encoded("UTF-16", "utf16le", true)],
    ["UTF-16BE", encoded("UTF-16", "utf16be", true)],
    ["windows-1251", encoded("windows-1251", "win1251")],
    ["Shift_JIS", encoded("Shift_JIS", "shiftjis")],
    ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
    ["CR", (text) => text.replaceAll("\n", "\r")],
    ["a leading blank line", (text) => `\n${text}`],
    ["no last line end", (text) => text.trimEnd()],
  ])("%s", ([, vary]) => {
    const name = "Модель 店.ECORE";
    const folder = scratch(Object.fromEntries(clean.map((text, at) => [`${at}/${name}`, vary(text)])));
    expect(folder.cli("merge", "0", "1", "2", "-o", "out")).toMatchObject({ status: 0, err: "" });
    expect(folder.bytes(`out/${name}`)).toEqual(Buffer.from(vary(expected)));
    expect(folder.cli("check", "out").out).toContain("No problems in 1 file");
  });
});

describe("a zipped .archimate", () => {
  const xml = (...images) =>
    file(
      element(
        "archimate:model",
        'xmlns:archimate="http://www.archimatetool.com/archimate" name="M" id="m"',
        element(
          "folder",
          'name="Views" id="f"',
          '<child id="first"/>',
          ...images.map((name) => `<child id="${name}" imagePath="images/${name}.png"/>`),
        ),
      ),
    );
  const image = (seed) => Uint8Array.from([0x89, 0, seed.charCodeAt(0)]);
  const entries = (text, ...images) => ({
    "model.xml": strToU8(text),
    ...Object.fromEntries(images.map((name) => [`images/${name}.png`, image(name)])),
  });
  const zipped = (...images) => zipSync(entries(xml(...images), ...images));
  const merged = (...versions) => {
    const comparison = compare3(...versions);
    return resultBytes(comparison, proposed(comparison));
  };
  const unzipped = (bytes) => unzipSync(new Uint8Array(bytes));

  test("keeps its bytes when nothing is accepted", () => {
    const old = zipped("a");
    const comparison = compare(old, zipped("a", "b"));
    expect(resultBytes(comparison, undecided(comparison))).toEqual(Buffer.from(old));
  });

  test("gets both sides' images through git", () => {
    const folder = scratch().diverge(
      ...[["a"], ["a", "b"], ["a", "c"]].map((images) => ({ "m.archimate": zipped(...images) })),
    );
    folder.cli("git", "install");
    folder.git("merge", "theirs");
    expect(unzipped(folder.bytes("m.archimate"))).toEqual(entries(xml("a", "b", "c"), "a", "b", "c"));
    expect(folder.cli("check", ".").out).toContain("No problems in 1 file");
  });

  test("is zipped with its first image, and plain again without its last", () => {
    const renamed = (text) => change(text, ['name="M"', 'name="N"']);
    expect(unzipped(merged(xml(), renamed(xml()), zipped("a")))).toEqual(entries(renamed(xml("a")), "a"));
    expect(merged(zipped("a"), zipSync(entries(renamed(xml("a")), "a")), xml()).toString()).toBe(renamed(xml()));
  });

  test("a changed image is a difference, and two changes of it conflict", () => {
    const [base, ours, theirs] = ["a", "x", "y"].map((seed) =>
      zipSync({ ...entries(xml("a")), "images/a.png": image(seed) }),
    );
    expect(sentences(compare(base, ours))).toEqual([expect.stringContaining("images/a.png")]);
    expect(unzipped(merged(base, zipped("a", "b"), theirs))["images/a.png"]).toEqual(image("y"));
    const both = unzipped(merged(base, ours, theirs));
    expect([both["images/a.png"], both["images/a.png.theirs"]]).toEqual([image("x"), image("y")]);
  });

  test("another archive, and a cut one, are named as such", () => {
    expect(() => compare(zipSync({ "a.txt": strToU8("a") }), xml())).toThrow(
      "ours:1:1: this is a ZIP archive without a model.xml",
    );
    expect(() => compare(zipped("a").subarray(0, 60), xml())).toThrow(
      "ours:1:1: this is a ZIP archive that is damaged",
    );
  });
});

describe("writing loses nothing", () => {
  const start = () => scratch({ "old.ecore": OLD_SHOP, "new.ecore": NEW_SHOP });
  const apply = ["apply", "old.ecore", "new.ecore", "--all", "-o"];

  test("a read-only file is refused, and a link stays one", () => {
    const folder = start();
    symlinkSync("old.ecore", folder.path("link.ecore"));
    chmodSync(folder.path("old.ecore"), 0o444);
    expect(folder.cli(...apply, "link.ecore")).toMatchObject({
      status: 2,
      err: expect.stringContaining("it is read-only"),
    });
    chmodSync(folder.path("old.ecore"), 0o644);
    expect(folder.cli(...apply, "link.ecore").status).toBe(0);
    expect([lstatSync(folder.path("link.ecore")).isSymbolicLink(), folder.read("old.ecore")]).toEqual([true, NEW_SHOP]);
  });

  test.for([
    ["old.ecore", "new.ecore"],
    ["a", "b"],
  ])("a write to %s that runs out of room changes nothing", ([old, now]) => {
    const folder = start().write({ "a/m.ecore": OLD_SHOP, "b/m.ecore": NEW_SHOP });
    const before = folder.tree();
    // A limit on the size of files stands in for a full disk: the first write is cut short, and the next one fails.
    const limited = folder.run("sh", [
      "-c",
      'ulimit -f 1; exec "$@"',
      "sh",
      process.execPath,
      CLI,
      "apply",
      old,
      now,
      "--all",
      "-o",
      old,
    ]);
    expect(limited).toMatchObject({ status: 2, err: expect.stringContaining("cannot be written") });
    expect(folder.tree()).toEqual(before);
  });

  test("links with drive letters and backslashes stay as they are when their file moves", () => {
    const text = ecore(eClass("A", 'eSuperTypes="file:/C:/models/b.ecore#//B C:\\models\\c.ecore#//C"'));
    expect(mergedFiles({ "a.ecore": text }, { "d/a.ecore": text }, { "a.ecore": text }).files).toEqual({
      "d/a.ecore": text,
    });
  });
});

describe("a model cannot reach out", () => {
  test("no link, location, entity or namespace is fetched", async () => {
    let calls = 0;
    const server = createServer((socket) => (calls++, socket.destroy()));
    await new Promise((done) => server.listen(0, "127.0.0.1", done));
    onTestFinished(() => server.close());
    const url = `http://127.0.0.1:${server.address().port}/m.ecore`;
    const text = (name) =>
      `<!DOCTYPE m:R SYSTEM "${url}"><m:R xmlns:m="${url}" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="${url} ${url}" name="${name}"><a href="${url}#//A"/></m:R>`;
    const folder = scratch({ "a.xmi": text("a"), "b.xmi": text("b") });
    expect([folder.cli("diff", "a.xmi", "b.xmi", "--follow").status, folder.cli("check", ".").status]).toEqual([1, 0]);
    await new Promise((done) => setTimeout(done, 100));
    expect(calls).toBe(0);
  });

  test("nothing is written where a link out of the folders leads", () => {
    const user = (name) => ({ "u.ecore": ecore(eClass(name, 'eSuperTypes="../outside/m.ecore#//Order"')) });
    const folder = scratch({ "outside/m.ecore": OLD_SHOP, ...under("a", user("A")), ...under("b", user("B")) });
    expect(folder.cli("apply", "a", "b", "--all", "--follow", "-o", "a").status).toBe(0);
    expect([readdirSync(folder.root), folder.tree("outside")]).toEqual([
      ["a", "b", "outside"],
      { "m.ecore": OLD_SHOP },
    ]);
  });

  test("a name that starts with a dash is no option to git", () => {
    const folder = scratch().diverge(
      ...[OLD_SHOP, `${OLD_SHOP}\n`, NEW_SHOP].map((text) => ({ "--output=x.ecore": text })),
    );
    expect(folder.cli("diff", "--git", "main..theirs", "--", "--output=x.ecore").status).toBe(1);
    expect(folder.cli("diff", "--git=--output=x.ecore").err).toContain("git knows no branch, tag or commit");
    folder.cli("git", "install");
    folder.git("merge", "theirs");
    expect(existsSync(folder.path("x.ecore"))).toBe(false);
  });
});
