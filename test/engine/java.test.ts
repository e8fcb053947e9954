// Java as a model: each rule of docs/java.md, and the laws of accepting.
import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compare, load, merge } from "../../server/src/api";
import { holds } from "../support/models";
import { scratch, under } from "../support/scratch";

const diff = (old, now) => compare({ name: "A.java", content: old }, { name: "A.java", content: now });
const told = ({ changes }, wanted = "content") =>
  changes.filter(({ category }) => category === wanted).map(({ message }) => message);
const textOf = (result) => Buffer.from(result.files[0].bytes).toString();
const inClass = (members) => `class A { ${members} }`;
const inMethod = (body) => inClass(`Object m(int x) { ${body} }`);

test.each([
  [
    'try { a(); } catch (Exception e) { return "a"; }',
    'try { a(); } catch (RuntimeException r) { return "b"; }',
    /^Clause catch \(Exception e\).* changed to "catch \(RuntimeException r\)/,
  ],
  ["if (x > 0) { a(); }", "if (x > 0) { a(); b(); }", /^Statement b\(\); added to if \(x > 0\)$/],
  ["if (x > 0) { a(); }", "if (x >= 1) { b(); c(); }", /^Branch if \(x > 0\) changed from .* to "if \(x >= 1\)/],
  ["if (a) { a(); } else { c(); }", "if (a) { a(); } else if (b) { b(); } else { c(); }", /^Branch if \(b\) added/],
  ["if (a) { a(); }", "if (b) { b(); } else if (a) { a(); }", /^Branch if \(b\) added/],
  [
    "for (;;) if (a) { a(); } else { }",
    "for (;;) if (a) { a(); b(); } else { }",
    /^Statement b\(\); added to if \(a\)$/,
  ],
  ["if (a) while (b) { a(); }", "if (a) while (b) { a(); b(); }", /^Statement b\(\); added to if \(a\)$/],
  ["out: try { a(); } finally { }", "out: try { a(); } finally { b(); }", /^Statement b\(\); added to finally/],
  ["int n = 0; a();", "long n = 0; a();", /^Variable n.* changed from "int n = 0;" to "long n = 0;"/],
  ["run(() -> { a(); b(); });", "run(() -> { c(); });", /^Statement run/],
  [
    "switch (x) { case 1: a(); default: }",
    "switch (x) { case 1: a(); break; default: }",
    /^Statement break; added to case 1:/,
  ],
  [
    "return switch (x) { case 1 -> 2; default -> 3; };",
    "return switch (x) { case 1 -> 2; default -> 4; };",
    /^Statement return switch/,
  ],
  [
    "switch (o) { case P(int a) when a > 0 -> a(); case null, default -> {} }",
    "switch (o) { case P(int a) when a > 1 -> a(); case null, default -> {} }",
    /^Case case P\(int a\) when a > 0/,
  ],
  ["if (o instanceof P(var to)) { a(); }", "if (o instanceof P(var to)) { }", /^Statement a\(\); deleted/],
  ['var s = """\n  a\n  """;', 'var s = """\n   a\n  """;', /^Variable s/],
])("%s against %s is one difference", (old, now, sentence) => {
  const compared = diff(inMethod(old), inMethod(now));
  expect(told(compared)).toEqual([expect.stringMatching(sentence)]);
  expect(compared.differences).toHaveLength(1);
});

test("members go by their signatures, and only fields have an order", () => {
  const [f, g, m, n] = ["int f = 1;", "int g = f;", "void m(int a) { a(); }", "void m(long a) { b(); }"];
  expect(told(diff(inClass(f + g + m + n), inClass(n + m + f + g)))).toEqual([]);
  expect(told(diff(`import a.B; import a.C; ${inClass("")}`, `import a.C; import a.B; ${inClass("")}`))).toEqual([]);
  expect(told(diff(inClass(f + g), inClass(g + f)))).toEqual([expect.stringMatching(/^Field \w moved/)]);
  expect(told(diff(inClass(m), inClass(n + m)))).toEqual(["Method m(long) added to A"]);
  const body = "{ first(); second(); third(); }";
  expect(told(diff(inClass(`void load() ${body}`), inClass(`void loadAll() ${body}`)))).toEqual([
    "Method load() of A renamed to loadAll",
  ]);
});

test.each([
  inMethod("return o instanceof B ? new C<>(o) : ((D) o).e;"),
  inMethod("switch (o) { case L<?> s when s.a() ? b : c -> { } default -> { } }"),
  inMethod('var s = """\n a\\\n b\\""" \n """;'),
  inMethod("int \\u0061b = 1;"),
  inClass("void m(A this, int a) { } enum E { , }"),
  "@interface A { int[] a() default { , }; enum E { X } }\x1A",
  "sealed interface A permits B { } record B<T>(T to, int... with) implements A { B { } }",
  'interface A { @B("c") default void m() { a(); } @D() default void n() { a(); } }',
  "open module a.b { requires transitive c; }",
])("%s is read", (source) => {
  const compared = diff(source, `/* new */ ${source}`);
  expect([told(compared), told(compared, "layout").length, compared.apply().warnings]).toEqual([[], 1, []]);
});

test.each([
  ["UTF-8 with a mark", (text) => Buffer.from(`\uFEFF${text}`)],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["Windows-1252", (text) => Buffer.from(text.replaceAll("€", "\x80").replaceAll("変", "\\u5909"), "latin1")],
])("a target in %s keeps its encoding, its tabs and its line ends", (_, encoded) => {
  const old = 'class A {\r\n\tString größe = "€";\r\n}\r\n';
  const compared = diff(encoded(old), 'class A {\n  String größe = "€";\n  void m() {\n    変("€");\n  }\n}\n');
  expect(told(compared)).toEqual(["Method m() added to A"]);
  expect(Buffer.from(compared.apply().files[0].bytes)).toEqual(
    encoded(old.replace("}", '\tvoid m() {\r\n\t\t変("€");\r\n\t}\r\n}')),
  );
});

test("accepted text takes the target's indentation, also in a text block and after a deeper comment", () => {
  const source = (unit, ...body) =>
    ["class A {", ">void m() {", ">>a();", ...body, ">}", "}"].join("\n").replaceAll(">", unit);
  const body = [">>>>// why", '>>b("""', ">>>one", ">>>\ttwo", '>>>""");'];
  expect(textOf(diff(source("  "), source("\t", ...body)).apply())).toBe(source("  ", ...body));
});

test("comments are differences, but not of content, and a text block may be indented", () => {
  const compared = diff(inMethod('a("""\n x\n """);'), inMethod('// why\n a("""\n    x\n    """);'));
  expect([told(compared), told(compared, "layout").length]).toEqual([[], 1]);
});

test("changes of comments are told together, and a branch is not told as a part of itself", () => {
  expect(told(diff(inClass("/*a*/ int f; int g;"), inClass("int f; /*b*/\n/*c*/ int g;")), "layout")).toEqual([
    "Comments of f, g changed",
  ]);
  expect(told(diff(inMethod("if (a) a();"), inMethod("if (a) b();")))).toEqual([
    'Branch if (a) changed from "if (a) a();" to "if (a) b();"',
  ]);
});

test("an element shows what its source says, and not the keys that it is matched by", () => {
  const [field] = load({ name: "A.java", content: inClass("int f = 1;") }).find("A/f");
  expect(field.features).toEqual(["type", "name", "value"]);
});

test("a merge joins changes of two statements, but not two changes of one", () => {
  const source = (first, second, third) => ({
    name: "A.java",
    content: inMethod(`a("""\n${first}\n-\n${second}\n"""); b(${third});`),
  });
  expect(textOf(merge(source(0, 0, 0), source(1, 0, 0), source(0, 0, 3)))).toBe(source(1, 0, 3).content);
  expect(merge(source(0, 0, 0), source(1, 0, 0), source(0, 2, 0)).conflicts).toHaveLength(1);
});

function example() {
  const folder = scratch();
  cpSync("examples/java", folder.root, { recursive: true });
  return folder;
}

test("one method of the example comes with its import, in the original's names and indentation, and compiles", () => {
  const folder = example();
  const { changes } = JSON.parse(folder.cli("diff", "original", "custom", "--format", "json").out);
  expect(changes).toHaveLength(3);
  const { id } = changes.find(({ message }) => message === "Method total(OrderCustom) added to Cart");
  expect(folder.cli("apply", "original", "custom", "--only", id, "-o", "out").status).toBe(0);
  const method =
    "\n    /** With tax. */\n    public BigDecimal total(Order order) {\n        return BigDecimal.valueOf(order.cents() * 119L, 4);\n    }\n";
  expect(folder.read("out/shop/Cart.java")).toBe(
    folder
      .read("original/shop/Cart.java")
      .replace("import", "import java.math.BigDecimal;\nimport")
      .replace(/}\n$/, `${method}}\n`),
  );
  execFileSync("javac", ["out/shop/Cart.java", "out/shop/Order.java"], { cwd: folder.root });
});

test("a file is found in another package, and the names that follow it are no difference", () => {
  const sources = (name) => ({
    [`${name}/B.java`]: `package ${name}; public class B {}`,
    "app/A.java": `package app; import ${name}.B; class A { B b = new ${name}.B(); }`,
  });
  const folder = scratch({ ...under("old", sources("one")), ...under("new", sources("two")) });
  const { changes } = JSON.parse(folder.cli("diff", "old", "new", "--java", "--format", "json").out);
  expect(changes).toHaveLength(1);
  folder.cli("apply", "old", "new", "--java", "--all", "-o", "out");
  for (const [path, text] of Object.entries(sources("two"))) expect(folder.read(`out/${path}`)).toBe(text);
});

test("revisions are compared without the files that the rules ignore, and git still merges by line", () => {
  const source = (first, second) => `class A {\n  int a = ${first};\n  int b = ${second};\n}\n`;
  const rules = JSON.stringify({ version: 1, java: true, ignore: { files: ["package-info.java"] } });
  const folder = scratch().diverge(
    { "p/A.java": source(0, 0), "p/package-info.java": "package p;", ".modelmerge.json": rules },
    { "p/A.java": source(1, 0) },
    { "p/A.java": source(0, 2), "p/package-info.java": "@Deprecated package p;" },
  );
  const { changes } = JSON.parse(folder.cli("diff", "--git", "main...theirs", "--format", "json").out);
  expect(changes.map(({ message }) => message)).toEqual([expect.stringMatching(/^Field b of A: initial value/)]);
  expect(folder.cli("git", "install").status).toBe(0);
  expect(folder.tryGit("merge", "theirs").status).toBe(1);
  expect(folder.read("p/A.java")).toContain("<<<<<<<");
});

test("Java goes by line in a folder unless it is asked for, and where it does not parse", () => {
  const folder = scratch({ "a/A.java": inClass(""), "b/A.java": "class A {\n}", "c/A.java": "class A {\n  int 5;\n}" });
  expect(folder.cli("diff", "a", "b").out).toContain("File A.java changed");
  expect(folder.cli("diff", "a", "b", "--java").status).toBe(0);
  for (const paths of [
    ["a", "c", "--java"],
    ["a/A.java", "c/A.java"],
  ])
    expect(folder.cli("diff", ...paths).out).toMatch(
      /File A.java changed[^]*A.java:2:7: Java allows no 5 here, so the file is compared by line/,
    );
  expect(folder.cli("check", ".").out).toContain("No problems in 0 files");
  expect(folder.cli("show", "a/A.java").out).toContain("Class A");
});

// Sources are lists of tokens, from few enough choices that two of them have much in common.
const seq = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part.split(" ")) : part)))
    .map((all) => all.flat());
const one = (...choices) => fc.constantFrom(...choices).map((text) => text.split(" ").filter(Boolean));
const some = (part, maxLength = 3) => fc.array(part, { maxLength }).map((all) => all.flat());
const maybe = (part) => some(part, 1);
const distinct = (parts) => fc.shuffledSubarray(parts).chain((chosen) => seq(...chosen));
const comment = one("", "", "", "/*a*/", "//b\n");
const condition = one("( a )", "( b >> 1 > 0 )", "( o instanceof B b )");
const { block } = fc.letrec((tie) => ({
  block: seq("{", some(seq(comment, tie("statement"))), comment, "}"),
  statement: fc.oneof(
    { maxDepth: 2 },
    one("a ( ) ;", "b ( /*c*/ 1 ) ;", "return - - x ;", "int v = 1 ;", "Map < B , List < B >> to ;", "x ++ ;"),
    seq(
      "if",
      condition,
      tie("block"),
      some(seq(comment, "else if", condition, tie("block")), 2),
      maybe(seq("else", tie("block"))),
    ),
    seq("try", tie("block"), one("catch ( E e )", "catch ( F f )", "finally"), tie("block")),
    seq(
      one("while ( a )", "for ( ; ; )"),
      fc.oneof(tie("block"), one("a ( ) ;"), seq("if", condition, tie("block"), maybe(seq("else", tie("block"))))),
    ),
    seq("switch ( x ) {", some(seq(one("case 1 :", "case 2 :", "default :"), some(tie("statement"), 2))), "}"),
  ),
}));
const modifiers = one("", "public", "@ Deprecated final");
const method = (name) =>
  seq(
    comment,
    modifiers,
    one("", "< T >"),
    one("void", "B"),
    name,
    one("( )", "( int a )", "( int a , //p\n B b )", "( B ... b )"),
    one("", "throws E"),
    fc.oneof(block, block, one(";")),
  );
const field = (name) => seq(comment, modifiers, one("int", "B [ ]", "List < Set < B >>"), name, one("", "= null"), ";");
const sources = seq(
  comment,
  one("", "package p ;", "package q ;"),
  distinct([one("import x . B ;", "import y . B ;"), one("import java . util . * ;")]),
  modifiers,
  fc.oneof(
    seq("class A", one("", "< T >"), one("", "extends B"), one("", "implements C , D"), "{"),
    seq("record A", one("( )", "( int r )"), "{"),
    seq("enum A {", one(";", "X ;", "X , Y ( 1 ) , ;")),
  ),
  distinct([
    method("m"),
    method("with"),
    field("f"),
    field("g"),
    seq("static", block),
    seq("enum In {", one("", "X", "Y , X ,", "X ; int i ;"), "}"),
  ]),
  comment,
  "}",
);
const written = (tokens, gap = " ") => tokens.join(gap);
const bare = (text) => text.replace(/\/\*.*?\*\/|\/\/.*|\s/g, "");

test("a source that is laid out anew has no differences", () =>
  holds(sources, (tokens) => {
    const code = tokens.filter((token) => !token.startsWith("/"));
    const { differences, warnings } = diff(written(code), written(code, "\r\n\t"));
    expect([differences, warnings]).toEqual([[], undefined]);
  }));

test("accepting everything gives the new tokens, and nothing gives the old text", () =>
  holds(fc.tuple(sources, sources), ([old, now]) => {
    const compared = diff(written(old), written(now, "\n  "));
    expect(bare(textOf(compared.apply()))).toBe(bare(written(now)));
    expect(textOf(compared.apply([]))).toBe(written(old));
  }));

test("a folder, whose unchanged methods get no statements, gives what its files give", () => {
  const folder = scratch();
  const members = fc.tuple(...["a", "b", "c"].map((name) => fc.tuple(method(name), method(name), fc.boolean())));
  const imports = one("", "import x . B ;", "import y . B ;", "import y . * ;");
  return holds(fc.tuple(members, imports, imports), ([all, before, after]) => {
    const old = written([...before, "class A {", ...all.flatMap(([first]) => first), "}"]);
    const kept = all.flatMap(([first, second, stays]) => (stays ? first : second));
    const now = written([...after, "class A {", ...kept, "}"]);
    folder.write({ "old/A.java": old, "new/A.java": now });
    const [inFolder, alone] = [compare(folder.path("old"), folder.path("new"), { java: true }), diff(old, now)];
    expect(inFolder.changes).toEqual(alone.changes);
    expect(textOf(inFolder.apply())).toBe(textOf(alone.apply()));
  });
});

test("in a folder, a method that has gone to another type comes whole, and a broken one is named", () => {
  const [method, other] = ["void m() { a(); }", "class B { }"];
  const now = inClass(`class B { ${method} }`);
  const folder = scratch({
    "old/A.java": inClass(`${method} ${other}`),
    "new/A.java": now,
    "broken/A.java": inClass(`${method} void n() { int 5; }`),
  });
  const against = (name) => compare(folder.path("old"), folder.path(name), { java: true });
  expect(told(against("new"))).toEqual(["Method m() deleted from A", "Method m() added to B"]);
  expect(bare(textOf(against("new").apply()))).toBe(bare(now));
  expect(against("broken").apply().warnings).toEqual([expect.stringContaining("A.java:1:44: Java allows no 5 here")]);
});

test("any subset parses", () =>
  holds(fc.tuple(sources, sources, fc.infiniteStream(fc.boolean())), ([old, now, chosen]) => {
    const compared = diff(written(old, "\n"), written(now));
    const text = textOf(compared.apply(compared.differences.filter(() => chosen.next().value).map(({ id }) => id)));
    expect(diff(text, text).apply().warnings).toEqual([]);
  }));
