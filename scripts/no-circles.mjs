// A lint rule against files that import each other, directly or not. Unlike the plugins' rules, it counts types too.
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const fileAt = (importer, path) =>
  path.startsWith(".")
    ? [".ts", ".tsx"].map((ending) => resolve(dirname(importer), path + ending)).find(existsSync)
    : undefined;

const known = new Map();
function importsOf(file) {
  if (!known.has(file)) {
    const { importedFiles } = ts.preProcessFile(readFileSync(file, "utf8"));
    known.set(
      file,
      importedFiles.flatMap(({ fileName }) => fileAt(file, fileName) ?? []),
    );
  }
  return known.get(file);
}

export const noCircles = {
  create(context) {
    const { filename } = context;
    known.delete(filename);
    const check = ({ source }) => {
      const first = source && fileAt(filename, source.value);
      const reached = new Set(first ? [first] : []);
      for (const file of reached) for (const next of importsOf(file)) reached.add(next);
      if (reached.has(filename))
        context.report({ node: source, message: `${relative(".", first)} leads back to this file.` });
    };
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
