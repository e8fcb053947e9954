// Preloaded into the command line: kills it, with no chance to clean up, just before its Nth change of the disk or of git.
const childProcess = require("node:child_process");
const fs = require("node:fs");

let left = Number(process.env.KILL_AT);
const count = (holder, name, counts = () => true) => {
  const real = holder[name];
  holder[name] = (...args) => {
    if (counts(...args) && --left === 0) process.kill(process.pid, "SIGKILL");
    return real(...args);
  };
};
count(fs, "renameSync");
count(fs, "writeFileSync");
count(fs, "rmSync", (path) => !/lock-/.test(path));
count(childProcess, "spawnSync", (_, [command]) => ["update-ref", "rev-list"].includes(command));
