import { randomBytes } from "node:crypto";
import { truncateSync } from "node:fs";
import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { CLI, scratch } from "../support/scratch";

const laughs = Array.from({ length: 12 }, (_, at) => `<!ENTITY e${at + 1} "${`&e${at};`.repeat(10)}">`).join("");

function overstated() {
  const bytes = Buffer.from(zipSync({ "model.xml": randomBytes(600_000) }));
  bytes.writeUInt32LE(501 * 2 ** 20, bytes.lastIndexOf("PK\x01\x02") + 24);
  return bytes;
}

test.for([
  ["larger than the limit of 500 MB", () => "", 501 * 2 ** 20],
  ["more than 10 million elements", () => `<r>${"<a/>".repeat(10_000_000)}</r>`],
  ["nested more than 1000 deep", () => "<a>".repeat(5_000_000)],
  ["more than 1000 attributes", () => `<a${Array.from({ length: 100_000 }, (_, at) => ` a${at}=""`).join("")}/>`],
  ["expands past the limit", () => `<!DOCTYPE a [<!ENTITY e0 "ha">${laughs}]><a>&e12;</a>`],
  ["unpacks to more than the limit", overstated],
])("a file that is refused as %j leaves the output untouched, in a heap of 512 MB", ([reason, make, size]) => {
  const folder = scratch({ bad: make(), good: "<a/>", out: "before" });
  if (size) truncateSync(folder.path("bad"), size);
  const { status, err } = folder.run(process.execPath, [
    "--max-old-space-size=512",
    CLI,
    "merge",
    "good",
    "good",
    "bad",
    "-o",
    "out",
  ]);
  expect([status, folder.read("out")]).toEqual([2, "before"]);
  expect(err).toMatch(new RegExp(`^modelmerge: bad:.*${reason}.*\n$`));
});

test("a model that is nested to the limit merges", () => {
  const nested = (top, bottom) => `<r v="${top}">${"<a>".repeat(998)}<b v="${bottom}"/>${"</a>".repeat(998)}</r>`;
  const folder = scratch({ base: nested(0, 0), ours: nested(1, 0), theirs: nested(0, 1) });
  expect(folder.cli("merge", "base", "ours", "theirs")).toMatchObject({ status: 0, out: nested(1, 1) });
});
