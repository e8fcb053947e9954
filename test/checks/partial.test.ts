// A large result is only checked where it changed, and where that is read. The whole check is the judge of that.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { generate, written } from "../bench/generate.mjs";
import { damaged, KINDS, newFaults } from "../support/damage";
import { archi } from "../support/editors/archi";
import { bpmn } from "../support/editors/bpmn";
import { dmn } from "../support/editors/dmn";
import { form } from "../support/editors/form";
import { edited, steps } from "../support/editors/scripts";
import { toXml } from "../support/editors/tree";
import { uml as umlEditor } from "../support/editors/uml";
import { configuration } from "../support/edt";
import { merge } from "../support/engine";
import { FAMILIES, version } from "../support/families";
import { cutInto, cuts, toFiles } from "../support/fragments";
import { holds, models, styles, toXml as modelToXml } from "../support/models";
import { change, eAttribute, eClass, ecore, element, eReference, uml, umlElement } from "../support/samples";
import { spelled, spellings, SPELLINGS } from "../support/spellings";

/** Both versions are damaged, so that some faults are old. Fails unless some run had a new one. */
function findsWhatTheWholeCheckDoes(sets) {
  let withFaults = 0;
  holds(
    fc.tuple(sets, spellings, steps(KINDS, 0, 1), steps(KINDS, 0, 1), steps(KINDS, 1, 4)),
    ([files, way, both, before, after]) => {
      const base = damaged(spelled(files, way), both);
      const { whole, partial } = newFaults(damaged(base, before), damaged(base, after));
      expect(partial.faults).toEqual(whole.faults);
      if (whole.faults.length) withFaults++;
    },
  );
  expect(withFaults).toBeGreaterThan(0);
}

describe("a partial check finds the same new faults as the whole one", () => {
  test.each(Object.entries({ bpmn, dmn, uml: umlEditor, archi, form }))("in %s", (name, editor) =>
    findsWhatTheWholeCheckDoes(
      steps(editor.building, 5, 16).map((script) => ({
        [name]: toXml(edited(editor, editor.start(), script, "b", 0)),
      })),
    ),
  );

  test("in the cases", () => {
    const texts = readdirSync("test/cases", { recursive: true, encoding: "utf8" })
      .filter((path) => /\b(ours|theirs|new)\.\w+$/.test(path))
      .map((path) => readFileSync(`test/cases/${path}`, "utf8"))
      .filter((text) => /^<\?xml[^>]*UTF-8/i.test(text));
    findsWhatTheWholeCheckDoes(fc.constantFrom(...texts).map((model) => ({ model })));
  });

  test("in other families of XML", () =>
    findsWhatTheWholeCheckDoes(
      fc.constantFrom(...Object.values(FAMILIES)).map((one) => ({ [one.path]: version(one, { isUsed: true }) })),
    ));

  test("in generated models, with ids, names and positions", () =>
    findsWhatTheWholeCheckDoes(fc.tuple(models, styles).map(([root, style]) => ({ model: modelToXml(root, style) }))));

  test("in models of several files", () => {
    findsWhatTheWholeCheckDoes(fc.tuple(models, cuts).map(([root, script]) => toFiles(root, cutInto(root, script))));
    findsWhatTheWholeCheckDoes(fc.constant(configuration("Mass")));
  });
});

test("a change that only distant elements read is found there", () => {
  const old = ecore(
    eClass("Top", "", eAttribute("a")),
    eClass("Middle", 'eSuperTypes="#//Top"'),
    eClass("Bottom", 'eSuperTypes="#//Middle"', eAttribute("b")),
    eClass("Other", "", eReference("to", "Bottom")),
  );
  const { whole, partial } = newFaults({ "m.ecore": old }, { "m.ecore": change(old, ['name="a"', 'name="b"']) });
  expect(whole.faults).toEqual([expect.stringMatching(/^duplicate-name b/)]);
  expect(partial.faults).toEqual(whole.faults);
});

test("an old duplicate is no new fault once the target of its key is renamed", () => {
  const twice = ["g1", "g2"].map((id) => `<generalization xmi:id="${id}" general="a"/>`).join("");
  const model = (name) => ({
    "m.uml": uml(
      `<packagedElement xmi:type="uml:Class" xmi:id="a" name="${name}"/>`,
      `<packagedElement xmi:type="uml:Class" xmi:id="b" name="B">${twice}</packagedElement>`,
    ),
  });
  expect(newFaults({ "m.uml": uml() }, model("A")).whole.faults).toEqual([expect.stringContaining("duplicate-name")]);
  const { whole, partial } = newFaults(model("A"), model("Renamed"));
  expect([whole.faults, partial.faults]).toEqual([[], []]);
});

describe("two files with an id in common are at fault once one refers to the other", () => {
  const [shared, target] = ["twice", "target"].map((name) => name.padEnd(24, "x"));
  const other = uml(umlElement("Class", shared), umlElement("Class", target));
  const own = (...more) => uml(umlElement("Class", shared), umlElement("Class", "User", ...more));
  const linkTo = (file, id = "_g") =>
    element("generalization", `xmi:id="${id}"`, `<general href="${file}#_${target}"/>`);
  const link = linkTo("b.uml");
  const findsIt = (before, after) => {
    const { whole, partial } = newFaults(before, after);
    expect(whole.faults).toContainEqual(expect.stringMatching(/^duplicate-id _twice/));
    expect(partial.faults).toEqual(whole.faults);
    return whole.faults;
  };

  test.for(Object.keys(SPELLINGS))("%s", (way) => {
    const versions = [own(), own(link)].map((text) => spelled({ "a.uml": text, "b.uml": other }, way));
    expect(findsIt(...versions)).toHaveLength(1);
  });

  test.for(
    Object.entries({
      "a link to a longer name": linkTo("web.uml", "_h"),
      "a link to that name in another folder": linkTo("old/b.uml", "_h"),
      "the link in a comment": `<!-- ${link} -->`,
    }),
  )("though it had %s before", ([, earlier]) => {
    const third = uml(umlElement("Class", target));
    const files = { "b.uml": other, "web.uml": third, "old/b.uml": third };
    findsIt({ ...files, "a.uml": own(earlier) }, { ...files, "a.uml": own(earlier, link) });
  });

  test("when a link that led nowhere gets its target", () => {
    findsIt({ "a.uml": own(link), "b.uml": uml(umlElement("Class", shared)) }, { "a.uml": own(link), "b.uml": other });
  });
});

test.for(["<![CDATA[Tar]]>get1", "Tar<![CDATA[get1]]>"])("a link that is written as %s loses its target", (link) => {
  const version = (...more) => ({
    "m.uml": uml(
      umlElement("Class", "User", element("generalization", 'xmi:id="_g"', `<general>${link}</general>`)),
      ...more,
    ),
  });
  const { whole, partial } = newFaults(version('<packagedElement xmi:type="uml:Class" xmi:id="Target1"/>'), version());
  expect(whole.faults).toEqual([expect.stringMatching(/^dangling-reference Target1/)]);
  expect(partial.faults).toEqual(whole.faults);
});

test("one edit of a large model is checked among a few nodes", () => {
  const { text } = written(generate(5000), false);
  const { whole, partial } = newFaults({ "m.ecore": text }, { "m.ecore": text.replace(/(EClass" name="\w+)/, "$1X") });
  expect(partial.faults).toEqual(whole.faults);
  expect(whole.faults).not.toEqual([]);
  expect(partial.checked).toBeLessThan(whole.checked / 20);
});

test("a merge of a large model conflicts where its result would break a rule", () => {
  const state = (name, more = "") => `<subvertex xmi:type="uml:Pseudostate" xmi:id="_${name}" name="${name}"${more}/>`;
  const kind = ' kind="junction"';
  const machine = (a, b) =>
    uml(umlElement("StateMachine", "M", element("region", 'xmi:id="_r" name="r"', state("a", a), state("b", b))));
  const versions = [machine(kind, kind), machine("", kind), machine(kind, "")];
  expect(merge(...versions, { sample: 0 }).causes).toEqual(["fault"]);
});
