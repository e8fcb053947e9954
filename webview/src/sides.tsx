// Taking one side in many conflicts at once.
import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Detail, Selection } from "../../server/src/protocol";
import { Choice } from "./choice";

interface Props {
  readonly selection: Selection;
  /** Such as " in These 3". */
  readonly what?: string;
  readonly inRow?: boolean;
}

export function TakeSides({ selection, what = "", inRow }: Props): JSX.Element {
  return (
    <>
      <Choice
        action={{ kind: "prefer", side: "ours", selection }}
        icon="arrow-left"
        label={`Take Ours${what}`}
        inRow={inRow}
      />
      <Choice
        action={{ kind: "prefer", side: "theirs", selection }}
        icon="arrow-right"
        label={`Take Theirs${what}`}
        inRow={inRow}
      />
    </>
  );
}

/** For the element, the diagram and the file around a conflict, as far as they hold others. */
export function TakeInScope({ scopes }: { readonly scopes: NonNullable<Detail["scopes"]> }): JSX.Element {
  const [chosen, choose] = useState(0);
  const at = chosen < scopes.length ? chosen : 0;
  return (
    <div class="scopes">
      <select
        aria-label="Where to take a side"
        value={at}
        onChange={({ currentTarget }) => choose(Number(currentTarget.value))}
      >
        {scopes.map(({ label, conflicts }, index) => (
          <option value={index}>
            All {conflicts.length} conflicts in {label}
          </option>
        ))}
      </select>
      <TakeSides selection={{ ids: scopes[at]?.conflicts ?? [] }} what=" in All" />
    </div>
  );
}
