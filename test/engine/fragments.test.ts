import fc from "fast-check";
import { expect, test } from "vitest";
import { accept, openConflicts, prefer, reject, undecided } from "../../server/src/merge/decisions";
import { proposed } from "../../server/src/merge/mergers";
import { sentences } from "../support/engine";
import { cutInto, cuts, openFiles, readSet, toFiles } from "../support/fragments";
import { edited, edits, holds, models } from "../support/models";

const start = fc.tuple(models, cuts).map(([model, steps]) => ({ model, homes: cutInto(model, steps) }));
const changed = ({ model, homes }, steps, more, label) => {
  const now = edited(model, steps, label);
  return toFiles(now, cutInto(now, more, homes));
};
const pairs = fc
  .tuple(start, edits, cuts)
  .map(([one, steps, more]) => ({ ours: toFiles(one.model, one.homes), theirs: changed(one, steps, more, "a") }));

test("accepting nothing keeps every byte of every file, and accepting all gives the new files", () =>
  holds(pairs, (versions) => {
    const { comparison, filesAfter } = openFiles(versions);
    expect(filesAfter(undecided(comparison))).toEqual(versions.ours);
    expect(readSet(filesAfter(accept(undecided(comparison), comparison.differences)))).toEqual(
      readSet(versions.theirs),
    );
    expect(readSet(filesAfter(reject(undecided(comparison), comparison.differences), { target: "theirs" }))).toEqual(
      readSet(versions.ours),
    );
  }));

test("any choice of differences leaves every link intact, and the rest still leads to the new files", () =>
  holds(fc.tuple(pairs, fc.nat()), ([versions, bits]) => {
    const { comparison, filesAfter } = openFiles(versions);
    const between = filesAfter(
      accept(
        undecided(comparison),
        comparison.differences.filter(({ index }) => (bits >> (index % 30)) & 1),
      ),
    );
    readSet(between);
    const rest = openFiles({ ours: between, theirs: versions.theirs });
    expect(readSet(rest.filesAfter(accept(undecided(rest.comparison), rest.comparison.differences)))).toEqual(
      readSet(versions.theirs),
    );
  }));

test("cutting a model into other files changes no value", () =>
  holds(fc.tuple(start, cuts), ([one, more]) => {
    const { comparison } = openFiles({ ours: toFiles(one.model, one.homes), theirs: changed(one, [], more, "") });
    expect(
      sentences(comparison).filter((sentence) => !/split out|folded back|^File .* renamed/.test(sentence)),
    ).toEqual([]);
  }));

test("one side's edits of values all arrive in the files that the other side has cut", () =>
  holds(fc.tuple(start, edits, cuts, fc.boolean()), ([one, all, more, swapped]) => {
    const steps = all.filter(({ kind }) => ["size", "use", "main", "rename", "shuffle"].includes(kind));
    const sides = [changed(one, steps, [], "a"), changed(one, [], more, "b")];
    const [ours, theirs] = swapped ? sides.reverse() : sides;
    const { comparison, filesAfter } = openFiles({ base: toFiles(one.model, one.homes), ours, theirs });
    expect(openConflicts(comparison, proposed(comparison)).map(({ cause }) => cause)).toEqual([]);
    expect(readSet(filesAfter(proposed(comparison)))).toEqual(readSet(changed(one, steps, more, "a")));
  }));

test("preferring a side leaves every link intact, whatever both sides did", () =>
  holds(fc.tuple(start, edits, cuts, edits, cuts), ([one, left, leftCuts, right, rightCuts]) => {
    const versions = {
      base: toFiles(one.model, one.homes),
      ours: changed(one, left, leftCuts, "a"),
      theirs: changed(one, right, rightCuts, "b"),
    };
    const { comparison, filesAfter } = openFiles(versions);
    for (const side of ["ours", "theirs"]) {
      const added = Object.keys(readSet(versions[side])).filter((id) => !readSet(versions.base)[id]);
      expect(Object.keys(readSet(filesAfter(prefer(comparison, proposed(comparison), side))))).toEqual(
        expect.arrayContaining(added),
      );
    }
  }));
