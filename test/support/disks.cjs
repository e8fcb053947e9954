// Preloaded into the command line: makes this disk behave as other ones do.
const fs = require("node:fs");
const { basename, dirname, join, resolve } = require("node:path");

const { HELD, HELD_TRIES, FOLDS_NAMES, WATCHES_REFUSED } = process.env;
const wrap = (name, around) => {
  const real = fs[name];
  fs[name] = Object.assign((...args) => around(real, ...args), real);
};
const failure = (code) => Object.assign(new Error(code), { code });

// Another program has the file open, for so many tries.
let tries = Number(HELD_TRIES ?? Infinity);
if (HELD) {
  wrap("renameSync", (real, from, to) => {
    if (basename(String(to)) === HELD && tries-- > 0) throw failure("EBUSY");
    return real(from, to);
  });
}

// As on macOS, a name is found in any letter case and Unicode form.
if (FOLDS_NAMES) {
  const { existsSync, readdirSync } = fs;
  const folded = (name) => name.normalize().toLowerCase();
  const found = (path) => {
    if (typeof path !== "string" || existsSync(path)) return path;
    const [folder, name] = [found(dirname(resolve(path))), basename(path)];
    const names = existsSync(`${folder}/`) ? readdirSync(folder) : [];
    return join(folder, names.find((other) => folded(other) === folded(name)) ?? name);
  };
  for (const name of "stat lstat exists readFile writeFile readdir open access mkdir rmdir rm".split(" "))
    wrap(`${name}Sync`, (real, path, ...rest) => real(found(path), ...rest));
  wrap("renameSync", (real, from, to) => real(found(from), found(to)));
}

if (WATCHES_REFUSED) {
  wrap("watch", () => {
    throw failure("ENOSPC");
  });
}
