import { CancellationError, window } from "vscode";

/** A notification would turn `[text](address)` from a model or a file name into a link. */
export function asPlainText(message: string): string {
  return message.replaceAll("](", "] (");
}

export async function reportingErrors(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    if (error instanceof CancellationError) return;
    void window.showErrorMessage(asPlainText(error instanceof Error ? error.message : String(error)));
  }
}

/** A quick pick or a tree would draw `$(name)` as an icon. */
export function asPlainLabel(text: string): string {
  return text.replaceAll("$(", "\\$(");
}
