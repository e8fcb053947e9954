// Reads a Java source as elements: its package, imports, types and their members.
import type { SyntaxNode } from "@lezer/common";
import { present } from "../../base/collections";
import type { Decoded } from "../encoding";
import type { Span } from "../span";
import type { XmlDocument } from "../xml/tree";
import { JavaElement, type List, type Outline } from "./element";
import { METHODS, parseSource, TYPES, type ParsedSource } from "./parse";
import { insideOf, partsOf, spanOf, Statements } from "./statements";
import { spell, type Tokens } from "./tokens";

export function isJavaPath(path: string): boolean {
  return /\.java$/i.test(path);
}

export function parseJava(name: string, decoded: Decoded): XmlDocument {
  return javaDocument(parseSource(name, decoded));
}

/** A method that starts at an offset in `unchanged` gets only its name and its comments. */
export function javaDocument(source: ParsedSource, unchanged: ReadonlySet<number> = new Set()): XmlDocument {
  const { name, text, encoding, tokens, top } = source;
  const root = JavaElement.of(new Declarations(tokens, unchanged).file(top), tokens);
  return { name, text, encoding, contentStart: 0, children: [root], root, entities: new Map(), syntax: "java" };
}

class Declarations {
  private readonly statements: Statements;

  constructor(
    private readonly tokens: Tokens,
    private readonly unchanged: ReadonlySet<number>,
  ) {
    this.statements = new Statements(tokens);
  }

  file(top: SyntaxNode): Outline {
    const items = partsOf(top).map((part) => this.declaration(part));
    const whole = { start: 0, end: this.tokens.source.length };
    const [inPackage, caption] = ["package", "declared"].map(
      (wanted) => items.find(({ feature }) => feature === wanted)?.caption ?? "",
    );
    // A file without a type, such as package-info.java, goes by its package alone.
    const identity = [inPackage, caption].filter(Boolean).join(".");
    return {
      ...whole,
      feature: "source",
      className: "Source",
      code: "",
      identity,
      caption,
      lists: [{ name: "member", ...whole, items }],
    };
  }

  private declaration(node: SyntaxNode): Outline {
    const className = TYPES[node.name];
    if (className !== undefined) return this.type(node, this.isAnnotationType(node) ? "AnnotationType" : className);
    if (METHODS.has(node.name)) return this.method(node);
    switch (node.name) {
      case "PackageDeclaration": {
        const name = spanOf(present(partsOf(node).at(-2)));
        const places = { modifiers: { start: node.from, end: present(node.getChild("package")).from }, name };
        return {
          ...spanOf(node),
          feature: "package",
          className: "Package",
          rank: -2,
          code: "",
          places,
          caption: this.textOf(name),
        };
      }
      case "ImportDeclaration": {
        const caption = this.textOf(spanOf(node)).replace(/^import |;$/g, "");
        // A file can import only one type by a simple name.
        const identity = /^static |\*$/.test(caption) ? caption : caption.replace(/.*\./, "");
        return { ...spanOf(node), feature: "import", className: "Import", rank: -1, identity, caption };
      }
      case "FieldDeclaration":
      case "ConstantDeclaration":
        return this.field(node);
      case "StaticInitializer":
      case "Block":
        return this.statements.withBlock(node, "initializer", "Initializer");
      default:
        return { ...spanOf(node), feature: "other", className: "Declaration" };
    }
  }

  /** The parser takes it for an interface. */
  private isAnnotationType(node: SyntaxNode): boolean {
    return this.tokens.source[node.getChild("interface")?.from ?? -1] === "@";
  }

  private named(node: SyntaxNode, feature: string, className: string, name: SyntaxNode | null): Outline {
    const identity = this.textOf(spanOf(name ?? node));
    return { start: node.from, end: node.to, feature, className, identity, caption: identity };
  }

  private type(node: SyntaxNode, className: string): Outline {
    const name = present(node.getChild("Definition"));
    const places: Record<string, Span> = { modifiers: this.leading(node, "Modifiers", node.from), name: spanOf(name) };
    const header = node.getChild("RecordHeader");
    let end = name.to;
    const trailing = (place: string, ...kinds: string[]): void => {
      const start = end;
      end = kinds.map((kind) => node.getChild(kind)).find(Boolean)?.to ?? end;
      places[place] = { start, end };
    };
    trailing("typeParameters", "TypeParameters");
    end = header?.to ?? end;
    trailing("extends", "Superclass", "ExtendsInterfaces");
    trailing("implements", "SuperInterfaces");
    trailing("permits", "Permits");
    const lists = header ? [this.parameters(header)] : [];
    const body = insideOf(present(node.lastChild));
    let { start, parts: members } = body;
    if (className === "Enum") {
      const constants = members.filter((one) => one.name === "EnumConstant");
      const items = constants.map((one) => this.named(one, "constant", "Constant", one.getChild("Definition")));
      const last = constants.at(-1)?.to ?? start;
      lists.push({ name: "constant", start, end: last, separator: ",", items });
      const rest = members.find((one) => one.name === "EnumBodyDeclarations");
      start = rest?.firstChild?.to ?? members.at(-1)?.to ?? start;
      places.ending = { start: last, end: start };
      members = rest ? partsOf(rest).slice(1) : [];
    }
    const items = members.map((one) =>
      className === "AnnotationType" && METHODS.has(one.name)
        ? this.named(one, "other", "AnnotationElement", one.getChild("Definition"))
        : this.declaration(one),
    );
    lists.push({ name: "member", start, end: body.end, items });
    return { ...this.named(node, "declared", className, name), code: className.toLowerCase(), places, lists };
  }

  private field(node: SyntaxNode): Outline {
    const name = present(node.getChild("VariableDeclarator")?.firstChild);
    const modifiers = this.leading(node, "Modifiers", node.from);
    const value = { start: name.to, end: present(node.lastChild).from };
    const places = { modifiers, type: { start: modifiers.end, end: name.from }, name: spanOf(name), value };
    return { ...this.named(node, "field", "Field", name), code: "", places };
  }

  private method(node: SyntaxNode): Outline {
    const name = present(node.getChild("Definition"));
    const [header, body] = [node.getChild("FormalParameters"), present(node.lastChild)];
    const parameters = header && insideOf(header).parts.filter((one) => one.name !== ",");
    const types = parameters ? `(${parameters.map((one) => this.typeOf(one)).join(", ")})` : "";
    const caption = this.textOf(spanOf(name)) + types;
    const [className, identity] =
      node.name === "MethodDeclaration" ? ["Method", caption] : ["Constructor", `new${types}`];
    const [start, end, feature] = [node.from, node.to, "method"];
    if (this.unchanged.has(start))
      return { start, end, feature, className, identity, caption, code: "", places: { name: spanOf(name) } };
    const modifiers = this.leading(node, "Modifiers", node.from);
    const typeParameters = this.leading(node, "TypeParameters", modifiers.end);
    const afterHeader = (header ?? name).to;
    const throws = {
      start: afterHeader,
      end: this.tokens.codeIn({ start: afterHeader, end: body.from }).at(-1)?.end ?? afterHeader,
    };
    const places = {
      modifiers,
      typeParameters,
      type: { start: typeParameters.end, end: name.from },
      name: spanOf(name),
      throws,
    };
    const lists = [
      ...(header ? [this.parameters(header)] : []),
      ...(body.name === ";" ? [] : [this.statements.block(body)]),
    ];
    const code = `${header ? "(…)" : ""}${body.name === ";" ? ";" : " { … }"}`;
    return { start, end, feature, className, identity, caption, code, places, lists };
  }

  private parameters(header: SyntaxNode): List<Outline> {
    const { start, end, parts } = insideOf(header);
    const items = parts
      .filter(({ name }) => name !== ",")
      .map((one) => ({
        ...this.named(one, "parameter", "Parameter", nameIn(one)),
        rank: Number(one.name === "SpreadParameter"),
      }));
    return { name: "parameter", start, end, separator: ",", items };
  }

  /** A parameter without its modifiers and its name. */
  private typeOf(parameter: SyntaxNode): string {
    const start = parameter.getChild("Modifiers")?.to ?? parameter.from;
    const name = nameIn(parameter)?.from;
    return spell(this.tokens.codeIn({ start, end: parameter.to }).filter((token) => token.start !== name));
  }

  /** The place of a part that goes with the white space after it. */
  private leading(node: SyntaxNode, kind: string, start: number): Span {
    const part = node.getChild(kind);
    return { start, end: part ? present(this.tokens.after(part.to)).start : start };
  }

  private textOf(span: Span): string {
    return spell(this.tokens.codeIn(span));
  }
}

function nameIn(parameter: SyntaxNode): SyntaxNode | null {
  return (parameter.getChild("VariableDeclarator") ?? parameter).getChild("Definition");
}
