// Outlines statements. Only blocks hold further elements: an expression is text, whatever is in it.
import type { SyntaxNode } from "@lezer/common";
import { present } from "../../base/collections";
import type { Span } from "../span";
import type { List, Outline } from "./element";
import { spell, type Tokens } from "./tokens";

export function partsOf(node: SyntaxNode): SyntaxNode[] {
  const parts: SyntaxNode[] = [];
  for (let part = node.firstChild; part; part = part.nextSibling) if (!part.type.isSkipped) parts.push(part);
  return parts;
}

export function spanOf({ from, to }: SyntaxNode): Span {
  return { start: from, end: to };
}

/** The room between a node's brackets, and what stands there. */
export function insideOf(node: SyntaxNode): Span & { readonly parts: readonly SyntaxNode[] } {
  const parts = partsOf(node);
  return { start: present(parts[0]).to, end: present(parts.at(-1)).from, parts: parts.slice(1, -1) };
}

const PREFIXES = new Set(["LabeledStatement", "ForStatement", "EnhancedForStatement", "WhileStatement"]);

export class Statements {
  constructor(private readonly tokens: Tokens) {}

  block(node: SyntaxNode): List<Outline> {
    const { start, end, parts } = insideOf(node);
    return { name: "statement", start, end, items: parts.map((part) => this.statement(part)) };
  }

  /** With its block, if it has one, as a list. */
  withBlock(node: SyntaxNode, feature: string, className: string): Outline {
    return { start: node.from, end: node.to, feature, className, lists: this.listsIn(node) };
  }

  /** A label, or a loop without braces, has the lists of the statement that it stands before. */
  private listsIn(node: SyntaxNode): readonly List<Outline>[] {
    if (PREFIXES.has(node.name)) {
      const body = present(node.lastChild);
      return /^(If|Try)/.test(body.name) ? present(this.statement(body).lists) : this.listsIn(body);
    }
    const block = node.name === "Block" ? node : node.getChild("Block");
    return block ? [this.block(block)] : [];
  }

  private statement(node: SyntaxNode): Outline {
    const own = { start: node.from, end: node.to, feature: "statement", className: "Statement" };
    switch (node.name) {
      case "LocalVariableDeclaration": {
        const names = node.getChildren("VariableDeclarator").map(({ firstChild }) => this.textOf(present(firstChild)));
        return {
          ...own,
          feature: "variable",
          className: "Variable",
          identity: names.join(", "),
          caption: names.join(", "),
        };
      }
      case "ExplicitConstructorInvocation":
        return { ...own, rank: -1 };
      case "IfStatement":
        return this.chain(node);
      case "TryStatement":
      case "TryWithResourcesStatement": {
        const block = present(node.getChild("Block"));
        const clauses = partsOf(node).filter(({ name }) => name.endsWith("Clause"));
        const items = clauses.map((one) => ({
          ...this.withBlock(one, "clause", "Clause"),
          rank: Number(one.name === "FinallyClause"),
        }));
        return {
          ...own,
          className: "Try",
          lists: [this.block(block), { name: "clause", start: block.to, end: node.to, items }],
        };
      }
      case "SwitchStatement":
        return { ...own, className: "Switch", ...this.cases(node) };
      default: {
        const found = this.withBlock(node, "statement", "Statement");
        return found.lists?.length ? { ...found, className: "Compound" } : found;
      }
    }
  }

  /** An `if` with each `else if` and its `else`, as branches side by side. */
  private chain(first: SyntaxNode): Outline {
    const items: Outline[] = [];
    const branch = (start: number, body: SyntaxNode, head: string | undefined): void => {
      // An `else` may be accepted alone, and would then join an `if` that stands here without braces.
      const inner = /^(If|Try)/.test(body.name) ? [] : this.listsIn(body);
      const lists = inner.every(({ name }) => name === "statement") ? inner : [];
      const [className, rank] = head === undefined ? ["Else", 1] : ["Branch", 0];
      items.push({
        start,
        end: body.to,
        feature: "branch",
        className,
        rank,
        lists,
        identity: head ?? "else",
        caption: head ?? "else",
      });
    };
    let node: SyntaxNode | undefined = first;
    while (node?.name === "IfStatement") {
      const [, condition, body, , otherwise] = partsOf(node);
      branch(node.from, present(body), `if ${this.textOf(present(condition))}`);
      node = otherwise;
    }
    if (node) branch(node.from, node, undefined);
    const { identity } = present(items[0]);
    const lists = [{ name: "branch", ...spanOf(first), separator: "else", items } as const];
    return { ...spanOf(first), feature: "statement", className: "If", code: "", identity, caption: identity, lists };
  }

  /** Each label holds the statements up to the next. */
  private cases(node: SyntaxNode): Pick<Outline, "lists" | "code"> {
    const { start, end, parts } = insideOf(present(node.getChild("SwitchBlock")));
    const starts = parts.flatMap(({ name }, at) =>
      name === "SwitchLabel" || name === "SwitchRule" || at === 0 ? [at] : [],
    );
    const items = starts.map((from, at): Outline => {
      const [label, colon, ...statements] = parts.slice(from, starts[at + 1]);
      const head = present(label);
      if (head.name !== "SwitchLabel" || !colon) return this.withBlock(head, "case", "Case");
      const last = (statements.at(-1) ?? colon).to;
      const list = {
        name: "statement",
        start: colon.to,
        end: last,
        items: statements.map((one) => this.statement(one)),
      };
      return { start: head.from, end: last, feature: "case", className: "Case", lists: [list] };
    });
    // The two kinds of case cannot be mixed, so a change from one to the other is a change of the switch.
    const head = spell(this.tokens.codeIn({ start: node.from, end: start }));
    return {
      lists: [{ name: "case", start, end, items }],
      code: `${head} ${parts[0]?.name === "SwitchRule" ? "… -> …" : "…"} }`,
    };
  }

  private textOf(node: SyntaxNode): string {
    return spell(this.tokens.codeIn(spanOf(node)));
  }
}
