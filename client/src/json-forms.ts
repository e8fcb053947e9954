// A .form is 1C's XML or Camunda's JSON. VS Code goes by the name alone, so a form in JSON is given its language here.
import { languages, Range, workspace, type Disposable, type TextDocument } from "vscode";

export function keepJsonFormsJson(): Disposable {
  const correct = (document: TextDocument): void => {
    const isJson = (): boolean => /^\s*\{/.test(document.getText(new Range(0, 0, 5, 0)));
    if (document.languageId === "modelxml" && /\.form$/i.test(document.uri.path) && isJson())
      void languages.setTextDocumentLanguage(document, "json");
  };
  workspace.textDocuments.forEach(correct);
  return workspace.onDidOpenTextDocument(correct);
}
