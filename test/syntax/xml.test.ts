import fc from "fast-check";
import iconv from "iconv-lite";
import { SaxesParser } from "saxes";
import { describe, expect, test } from "vitest";
import { InputError } from "../../server/src/base/errors";
import { accept, undecided } from "../../server/src/merge/decisions";
import { parseText, parseXml } from "../../server/src/syntax/xml/parse";
import { FLAG_BITS, KIND, nameAt, WIDTH } from "../../server/src/syntax/xml/table";
import { compare, resultBytes } from "../support/engine";

const parse = (content) => parseXml("m.xml", Buffer.from(content));

describe("well-formedness", () => {
  test.for([
    ["<a>\n  <b></a>", "2:6: found </a>, but <b> from line 2 is still open"],
    ['<a\u00A0x="1"/>', "1:3: U+00A0 looks like a space"],
    ['<a x="1"\u00A0y="2"/>', "1:9: U+00A0 looks like a space"],
    ["<< />", '1:2: "<" is not a valid name'],
    ["<a>\r\n<b>", "2:1: <b> is never closed"],
    ['<a x="1" x="2"/>', "1:10: the attribute x is given twice"],
    ["<a x=1 />", "1:6: the value of x needs quotes"],
    ["<a x/>", "1:4: the attribute x has no value"],
    ['<a x="1"y="2"/>', "1:9: a space is missing"],
    ['<a x="1 < 2"/>', '1:9: an attribute value holds "<"'],
    ["<a>R&D</a>", '1:5: a stray "&"'],
    ["<a>&nbsp;</a>", "1:4: the entity &nbsp; is not declared"],
    ["<a>&#0;</a>", "1:4: &#0; is not a character"],
    ["<a>\x01</a>", "1:4: the character U+0001"],
    ["<a/><b/>", "1:5: a second root element"],
    ['<a x="1', "1:1: the file ends inside the tag <a>"],
    ["<a><!-- a -- b --></a>", '1:11: a comment holds "--"'],
    ["<a>\n<<<<<<< HEAD\n</a>", "2:1: the file holds conflict markers"],
    ["", "1:1: the file is empty"],
    ['{"components": []}', "1:1: this is JSON"],
    ["PK\x03\x04", "1:1: this is a ZIP archive"],
    ["version https://git-lfs.github.com/spec/v1\n", "1:1: this is a Git LFS pointer"],
    ['<?xml version="1.0" encoding="klingon"?><a/>', '1:21: the encoding "klingon" is not known'],
    [Buffer.from("<a>\ncaf\xE9</a>", "latin1"), "2:4: these bytes are not valid UTF-8"],
    ["<a>".repeat(1001), "1:3001: elements are nested more than 1000 deep"],
    ['<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>', "1:36: the entity &e; expands past the limit"],
    ['<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>', "1:49: the entity &e; is not declared"],
  ])("%j", ([content, message]) => {
    expect(() => parse(content)).toThrow(`m.xml:${message}`);
  });

  test("a forbidden character is named wherever it stands", () => {
    const sample = `<?xml version="1.0" ?> <!DOCTYPE r [<!ENTITY e "v">]> <r xmlns="u" a='1'> <!-- c --> <?pi d?> <e x="y&amp;z" n="" /> <f>t<![CDATA[ c ]]></f > </r> `;
    expect(parse(sample).root.name).toBe("r");
    for (const [character, code] of [
      ["\x01", "0001"],
      ["\x0B", "000B"],
      ["\x1F", "001F"],
      ["\uFFFE", "FFFE"],
    ]) {
      for (let at = 0; at <= sample.length; at++) {
        expect(() => parse(sample.slice(0, at) + character + sample.slice(at))).toThrow(
          `m.xml:1:${at + 1}: the character U+${code} is not allowed`,
        );
      }
    }
  });

  test("a repeated attribute is found among any number of others", () => {
    const tagOf = (names) => `<r ${names.map((name) => `${name}="v"`).join(" ")}/>`;
    for (let length = 2; length < 14; length++) {
      const names = Array.from({ length }, (_, at) => "a".repeat(at + 1));
      expect(parse(tagOf(names)).root.attributes).toHaveLength(length);
      for (let later = 1; later < length; later++)
        for (const name of names.slice(0, later))
          expect(() => parse(tagOf(names.with(later, name)))).toThrow(`the attribute ${name} is given twice`);
    }
  });

  test("values are what XML says they are", () => {
    const { root } = parse(
      '\n<?xml version="1.0"?><!DOCTYPE a [<!ENTITY co "A &amp; B">]><a x="1\r\n2&#xA;&co;">t\r\n<![CDATA[<&>]]>&#65;</a>',
    );
    expect(root.attributes[0].value).toBe("1 2\nA & B");
    expect(root.text).toBe("t\n<&>A");
  });

  test("a damaged file is refused exactly where a strict parser refuses it", () => {
    const sample = `<r a="1" p:b='&lt;2'>\n <!-- c --><?pi d?>\n <e x = "y" />t&amp;<![CDATA[ ]] ]]><f></f >\n</r>\n<!--z-->`;
    const pieces = [..."<>/=\"'&;!-[]? \nax1#", "<!--", "-->", "]]>", "<![CDATA[", "</e>", "<e>", "?>", "<?", ""];
    const damage = fc.array(fc.tuple(fc.nat(sample.length), fc.nat(3), fc.constantFrom(...pieces)), {
      minLength: 1,
      maxLength: 3,
    });
    const verdict = (read, isRefusal) => {
      try {
        read();
        return true;
      } catch (error) {
        if (isRefusal(error)) return false;
        throw error;
      }
    };
    const agree = (cuts) => {
      const text = cuts.reduce(
        (result, [at, length, piece]) => result.slice(0, at) + piece + result.slice(at + length),
        sample,
      );
      // saxes lets a "?" stand for the space after an instruction's name, which XML does not.
      fc.pre(!/<\?[^\s?]+\?(?!>)/.test(text));
      const strict = verdict(
        () => new SaxesParser().write(text).close(),
        () => true,
      );
      expect(
        verdict(
          () => parse(text),
          (error) => error instanceof InputError,
        ),
        text,
      ).toBe(strict);
    };
    fc.assert(fc.property(damage, agree), { seed: 1, numRuns: Number(process.env.RUNS ?? 20_000) });
  });
});

test("a text is scanned alike with and without another version of it", () => {
  const item = (at) => `<i n="${at % 7}" v='&lt;'>${at % 3 ? `<k/><!--${at}--><t>a&amp;b</t>` : ""}</i>`;
  const sample = `<!--top--><r xmlns:p="u">\n${Array.from({ length: 12 }, (_, at) => item(at)).join("\n")}<p:e/></r>`;
  const like = parse(sample);
  const pieces = [..."<>/&x", "", "</i>", "<i>", "<k/>", item(1), item(3), ' xml:space="preserve"', sample, "\0"];
  const places = [...sample.matchAll(/[<>]/g)].map(({ index }) => index);
  const place = fc.oneof(fc.constantFrom(...places), fc.nat(sample.length));
  const cut = fc.tuple(
    place,
    fc.constantFrom(0, 0, 1, 4, item(3).length + 1, item(1).length + 1),
    fc.constantFrom(...pieces),
  );
  const scanned = (text, other) => {
    try {
      const { table } = parseText("m.xml", { text, encoding: like.encoding }, other);
      const cells = [...table.rows].map((cell, at) =>
        at % WIDTH === KIND ? `${nameAt(table, at - KIND)} ${cell % (1 << FLAG_BITS)}` : cell,
      );
      return { cells, isMixed: table.isMixed };
    } catch (error) {
      return error.message;
    }
  };
  const agree = (cuts) => {
    const text = cuts.reduce((all, [at, length, piece]) => all.slice(0, at) + piece + all.slice(at + length), sample);
    expect(scanned(text, like), text).toEqual(scanned(text, undefined));
  };
  fc.assert(fc.property(fc.array(cut, { maxLength: 3 }), agree), {
    seed: 1,
    numRuns: Number(process.env.RUNS ?? 5000),
  });
});

describe("encodings", () => {
  const text = (declared, body) =>
    `<?xml version="1.0" encoding="${declared}"?>\r\n<a>\r\n\t<b name="one"/>${body}\r\n</a>`;
  const all = (old, now) => {
    const comparison = compare(old, now);
    return resultBytes(comparison, accept(undecided(comparison), comparison.differences));
  };
  const added = (name) => `\r\n\t<b name="${name}"/>`;

  test.for([
    ["UTF-8", "utf8", true, "Ж€😀"],
    ["UTF-16", "utf16le", true, "Ж€😀"],
    ["UTF-16", "utf16be", true, "Ж€😀"],
    ["UTF-16LE", "utf16le", false, "Ж€😀"],
    ["ASCII", "ascii", false, "&#x416;&#x20AC;&#x1F600;"],
    ["ISO-8859-1", "latin1", false, "&#x416;&#x20AC;&#x1F600;"],
    ["ISO-8859-15", "iso-8859-15", false, "&#x416;€&#x1F600;"],
    ["windows-1251", "win1251", false, "Ж€&#x1F600;"],
  ])("%s (%s) is kept, and what it lacks becomes a reference", ([declared, codec, addBOM, written]) => {
    const encode = (body) => iconv.encode(text(declared, body), codec, { addBOM });
    expect(all(encode(""), '<a>\n  <b name="one"/>\n  <b name="Ж€😀"/>\n</a>')).toEqual(encode(added(written)));
  });

  test("CDATA is left for a character that the encoding lacks", () => {
    expect(all(text("ASCII", ""), '<a>\n <b name="one"><![CDATA[<é>]]></b>\n</a>').toString()).toContain(
      "<![CDATA[<]]>&#xE9;<![CDATA[>]]>",
    );
  });

  test("a comment that the encoding cannot hold is refused, not mangled", () => {
    expect(() => all(text("ASCII", ""), '<a>\n<b name="one"/><!--é--></a>')).toThrow(
      "theirs:2:16: U+00E9 in a name or comment cannot be written in ASCII",
    );
  });
});
