// Definitions, references, renames, hover, symbols, quick fixes and diagnostics.
import {
  CodeActionKind,
  DiagnosticSeverity,
  LSPErrorCodes,
  MarkupKind,
  ResponseError,
  SymbolKind,
  type ClientCapabilities,
  type CodeAction,
  type Connection,
  type Diagnostic,
  type DocumentSymbol,
  type Location,
  type SymbolInformation,
} from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import type { OutlineItem, Spot } from "../analysis/navigation";
import { groupBy } from "../base/collections";
import type { Marker } from "../markers/marker";
import type { RemoteAnalyzer } from "../projects/pipeline";

const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};
const SOURCE = "modelmerge";
/** The quick fixes that open the merge view. */
const VIEW_FIXES = [
  { check: "conflict-marker", title: "Resolve with Model Merge", command: "modelmerge.resolve" },
  { check: "outdated-metamodel", title: "Show the migration", command: "modelmerge.migrate" },
];

export function diagnosticOf({ range, message, severity, check }: Marker): Diagnostic {
  return { range, message, severity: SEVERITIES[severity], code: check, source: SOURCE };
}

export const pathOf = (uri: string): string => URI.parse(uri).fsPath;
export const uriOf = (path: string): string => URI.file(path).toString();

const refusal = (why: string): ResponseError => new ResponseError(LSPErrorCodes.RequestFailed, why);

export interface LanguageContext {
  /** The analyzer, once it has every edit so far. */
  analyzer(): Promise<RemoteAnalyzer>;
  capabilities(): ClientCapabilities;
  hasMergeView(): boolean;
}

/** Definitions, references, hover, outline and quick fixes, each in a form that the client has said it takes. */
export function serveLanguage(connection: Connection, context: LanguageContext): void {
  const locationOf = ({ path, range }: Spot): Location => ({ uri: uriOf(path), range });

  connection.onDefinition(async ({ textDocument, position }) => {
    const spot = await (await context.analyzer()).definition(pathOf(textDocument.uri), position);
    return spot ? locationOf(spot) : null;
  });

  connection.onReferences(async ({ textDocument, position, context: { includeDeclaration } }) =>
    (await (await context.analyzer()).references(pathOf(textDocument.uri), position, includeDeclaration)).map(
      locationOf,
    ),
  );

  connection.onPrepareRename(async ({ textDocument, position }) => {
    const found = await (await context.analyzer()).nameAt(pathOf(textDocument.uri), position);
    return typeof found === "string" ? refusal(found) : { range: found.range, placeholder: found.name };
  });

  connection.onRenameRequest(async ({ textDocument, position, newName }) => {
    const edits = await (await context.analyzer()).rename(pathOf(textDocument.uri), position, newName);
    if (typeof edits === "string") return refusal(edits);
    const byFile = [...groupBy(edits, ({ path }) => uriOf(path))];
    return {
      changes: Object.fromEntries(
        byFile.map(([uri, own]) => [uri, own.map(({ range, text }) => ({ range, newText: text }))]),
      ),
    };
  });

  connection.onHover(async ({ textDocument, position }) => {
    const value = await (await context.analyzer()).hover(pathOf(textDocument.uri), position);
    if (value === undefined) return null;
    // Either form keeps model text from being read as Markdown.
    const takesPlain = context.capabilities().textDocument?.hover?.contentFormat?.includes(MarkupKind.PlainText);
    return { contents: takesPlain ? { kind: MarkupKind.PlainText, value } : { language: "text", value } };
  });

  connection.onDocumentSymbol(async ({ textDocument: { uri } }) => {
    const items = await (await context.analyzer()).outline(pathOf(uri));
    const kindOf = ({ children }: OutlineItem): SymbolKind => (children.length ? SymbolKind.Class : SymbolKind.Field);
    const nested = (item: OutlineItem): DocumentSymbol => {
      const { name, type: detail, range, nameRange: selectionRange, children } = item;
      return { name, detail, kind: kindOf(item), range, selectionRange, children: children.map(nested) };
    };
    const flat = (item: OutlineItem, containerName?: string): SymbolInformation[] => [
      { name: item.name, kind: kindOf(item), location: { uri, range: item.range }, containerName },
      ...item.children.flatMap((child) => flat(child, item.name)),
    ];
    return context.capabilities().textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
      ? items.map(nested)
      : items.flatMap((item) => flat(item));
  });

  connection.onCodeAction(async ({ textDocument: { uri }, range, context: { diagnostics } }) => {
    const ours = diagnostics.filter(({ source }) => source === SOURCE);
    if (!context.capabilities().textDocument?.codeAction?.codeActionLiteralSupport || ours.length === 0) return [];
    const fixes = await (await context.analyzer()).fixes(pathOf(uri), range);
    const actions = fixes.map(({ title, check, at, range: edited, text }): CodeAction => ({
      title,
      kind: CodeActionKind.QuickFix,
      diagnostics: ours.filter(
        (one) =>
          one.code === check &&
          one.range.start.line === at.start.line &&
          one.range.start.character === at.start.character,
      ),
      edit: { changes: { [uri]: [{ range: edited, newText: text }] } },
    }));
    const inView = VIEW_FIXES.flatMap(({ check, title, command }): CodeAction[] => {
      const fixed = context.hasMergeView() ? ours.filter(({ code }) => code === check) : [];
      return fixed.length
        ? [{ title, kind: CodeActionKind.QuickFix, diagnostics: fixed, command: { title, command, arguments: [uri] } }]
        : [];
    });
    return [...actions, ...inView];
  });
}
