import { createRequire } from "node:module";
import type { Command } from "commander";

export function addLsp(program: Command): void {
  program
    .command("lsp")
    .description("run the language server")
    .requiredOption("--stdio", "talk over standard input and output")
    .option("--clientProcessId <pid>", "stop when this process does")
    .addHelpText("after", "\nExample:\n  modelmerge lsp --stdio")
    // The server is a bundle of its own, so that the other commands start without it.
    .action(() => void createRequire(__filename)("./server.js"));
}
