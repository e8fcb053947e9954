// Model text as text in a page.
import { printable } from "./text";

export function escapedHtml(text: string): string {
  return text.replace(/[^\t\r\n]+/g, printable).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function tagged(tag: string, text: string): string {
  return `<${tag}>${escapedHtml(text)}</${tag}>`;
}
