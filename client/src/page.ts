import { randomUUID } from "node:crypto";
import { Uri, type Webview } from "vscode";

/** The page holds no model text: the view asks for that, and writes it as text. */
export function pageFor(webview: Webview, folder: Uri): string {
  const nonce = randomUUID();
  const address = (name: string): string => webview.asWebviewUri(Uri.joinPath(folder, name)).toString();
  const policy = `default-src 'none'; script-src 'nonce-${nonce}' 'strict-dynamic'; style-src ${webview.cspSource} 'nonce-${nonce}'; font-src ${webview.cspSource}`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="UTF-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta property="csp-nonce" content="${nonce}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${address("webview.css")}">
    <title>Model Merge</title>
  </head>
  <body>
    <script type="module" nonce="${nonce}" src="${address("webview.js")}"></script>
  </body>
</html>`;
}
