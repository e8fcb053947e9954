// Checks a .modelmerge.json itself.
import { InputError } from "../base/errors";
import { PROFILES } from "../knowledge/profiles";
import { rulesSchema, type Condition, type Selectors } from "../knowledge/rules";
import { readJson, type JsonPath } from "../syntax/json/read";
import { ruleSeverities } from "./constraints";
import { SEVERITIES } from "./fault";

/** `errors` keep the rules from being used. `slips` are rules that can have no effect. */
export function mistakesInRules(file: string, text: string): { errors: readonly InputError[]; slips: InputError[] } {
  const { value: rules, mistakes, at } = readJson(file, text, rulesSchema());
  const slips: InputError[] = [];
  const slip = (path: JsonPath, reason: string): void =>
    void slips.push(new InputError(file, reason, at(path, reason).position));
  for (const check of Object.keys(rules?.checks ?? {}))
    if (!Object.hasOwn(SEVERITIES, check) && !Object.hasOwn(ruleSeverities(rules), check))
      slip(["checks", check], `no check is named ${check}`);

  const formats = [...(rules?.formats ?? []), ...PROFILES];
  const criteria = new Set(
    formats.flatMap(({ classes }) => Object.values(classes).flatMap(({ equals }) => equals ?? [])),
  );
  rules?.formats?.forEach((format, index) => {
    const isIncluded = formats.some(({ includes }) => includes?.includes(format.name));
    if (!format.namespaces && !format.roots && !format.syntax && !isIncluded)
      slip(["formats", index], "this format applies to no file; give it namespaces or roots");
    format.includes?.forEach((name, rank) => {
      if (!formats.some((other) => other.name === name))
        slip(["formats", index, "includes", rank], `no format is named ${name}`);
    });
    for (const [name, { except }] of Object.entries(format.classes)) {
      except?.forEach((path, rank) => {
        if (!criteria.has(path))
          slip(["formats", index, "classes", name, "except", rank], `no class has the criterion ${path}`);
      });
    }
  });

  for (const kind of ["map", "distinct"] as const) {
    rules?.[kind]?.forEach((rule, index) => {
      for (const side of ["old", "new"] as const) {
        const reason = flawOf(rule[side]);
        if (reason) slip([kind, index, side], reason);
      }
    });
  }
  return { errors: mistakes, slips };
}

function flawOf(selectors: Selectors): string | undefined {
  const all = [selectors].flat();
  if (all.length === 0 || all.includes("")) return "this chooses no element";
  const objects = all.filter((one) => typeof one !== "string");
  if (objects.some((one) => Object.keys(one).length === 0))
    return "this chooses every element; give a class, a path or a condition";
  return objects.some(({ where }) => where && testsNothing(where)) ? "a condition here tests nothing" : undefined;
}

function testsNothing(condition: Condition): boolean {
  const { exists, forAll, not, and = [], or = [] } = condition;
  const inner = [exists, forAll, not, ...and, ...or];
  return Object.keys(condition).every((key) => key === "feature") || inner.some((one) => one && testsNothing(one));
}
