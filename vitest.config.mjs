import { defineConfig } from "vitest/config";

const inEditor = (name, files, testTimeout) => ({
  test: { name, include: [files], testTimeout, hookTimeout: 900_000, fileParallelism: false },
});

export default defineConfig({
  test: {
    // By default one core is kept free, which doubles the time on two.
    maxWorkers: "100%",
    projects: [
      { test: { name: "engine", include: ["test/**/*.test.ts"], exclude: ["test/editor/**"], testTimeout: 300_000 } },
      inEditor("editor", "test/editor/*.test.ts", 180_000),
      inEditor("screenshot", "test/editor/screenshot.ts", 900_000),
      inEditor("view-bench", "test/bench/{view,pictures}.ts", 900_000),
    ],
  },
});
