import { Worker } from "node:worker_threads";
import { stderr } from "./streams";

/** What the terminal's last line holds. Both threads change it only by an atomic exchange. */
const [EMPTY, DRAWING, SHOWN, ENDED] = [0, 1, 2, 3];

/** The work blocks the main thread, so another one draws. It keeps still for the first second. */
const DRAWER = `
  const { label, state, descriptor } = require("node:worker_threads").workerData;
  for (let tick = 5; Atomics.wait(state, 0, tick > 5 ? ${SHOWN} : ${EMPTY}, tick > 5 ? 200 : 1000) === "timed-out"; tick++) {
    const before = tick > 5 ? ${SHOWN} : ${EMPTY};
    if (Atomics.compareExchange(state, 0, before, ${DRAWING}) !== before) break;
    try {
      require("node:fs").writeSync(descriptor, "\\r" + "|/-\\\\"[tick % 4] + " " + label + ", " + Math.floor(tick / 5) + " s");
    } finally {
      Atomics.store(state, 0, ${SHOWN});
      Atomics.notify(state, 0);
    }
  }`;

/** Runs work that prints nothing. On a terminal, a line says meanwhile what is being done, and for how long. */
export function withProgress<Result>(label: string, work: () => Result): Result {
  if (!stderr.isTTY || process.env.TERM === "dumb") return work();
  const state = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  new Worker(DRAWER, { eval: true, workerData: { label, state, descriptor: stderr.descriptor } })
    .on("error", () => undefined)
    .unref();
  try {
    return work();
  } finally {
    if (Atomics.compareExchange(state, 0, EMPTY, ENDED) !== EMPTY) {
      while (Atomics.compareExchange(state, 0, SHOWN, ENDED) !== SHOWN) Atomics.wait(state, 0, DRAWING, 50);
      stderr.write("\r\x1b[K");
    }
    Atomics.notify(state, 0);
  }
}
