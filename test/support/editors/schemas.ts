import { spawnSync } from "node:child_process";

/** What xmllint has against a text. */
export function againstSchema(text, schema) {
  const { status, stderr, error } = spawnSync("xmllint", ["--noout", "--nonet", "--schema", schema, "-"], {
    input: text,
  });
  if (error) throw new Error("These tests need xmllint, which Debian has in libxml2-utils.", { cause: error });
  return status === 0 ? [] : [stderr.toString()];
}
