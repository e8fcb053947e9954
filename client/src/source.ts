import { createHash } from "node:crypto";
import { basename } from "node:path";
import { Range, Uri, ViewColumn, window, workspace, type Disposable } from "vscode";
import type { SourcePlace } from "../../server/src/protocol";

const SCHEME = "modelmerge-version";

/** Opens the line that a row stands for. A version that is not on disk opens read-only. */
export class SourceViewer implements Disposable {
  private readonly texts = new Map<string, string>();
  private readonly listeners = [
    workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) => this.texts.get(query),
    }),
    workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && this.texts.delete(uri.query)),
  ];

  async show(place: SourcePlace | null): Promise<void> {
    if (!place) return;
    const { name, text, line, character } = place;
    const query = text === undefined ? "" : createHash("sha256").update(text).digest("hex");
    if (text !== undefined) this.texts.set(query, text);
    // The ending comes last, so that the text gets its language.
    const title = basename(name).replace(/^(.*) (\(.*\))$/, "$2 $1");
    const uri = text === undefined ? Uri.file(name) : Uri.from({ scheme: SCHEME, path: `/${title}`, query });
    await window.showTextDocument(uri, {
      selection: new Range(line, character, line, character),
      viewColumn: ViewColumn.Beside,
    });
  }

  dispose(): void {
    for (const listener of this.listeners) listener.dispose();
  }
}
