import type { JSX } from "preact";
import { useContext, useState } from "preact/hooks";
import type { DifferenceRow, ListOptions, Row, Rows, Selection, State, VersionRow } from "../../server/src/protocol";
import { Choice, Choices, Deciding } from "./choice";
import { useActions } from "./host";
import { ChangeIcon, TypeIcon } from "./icons";
import { Scroller, Twisty, type Modifiers } from "./scroller";
import { TakeSides } from "./sides";
import { Icon } from "./toolkit";
import type { VirtualRows } from "./virtual";

const OUTCOMES = {
  open: "Open",
  ours: "Took ours",
  theirs: "Took theirs",
  typed: "Took your value",
  neither: "Took neither",
  "some of each": "Took some of each",
};
export const VERSION_NAMES = { base: "Base", ours: "Ours", theirs: "Theirs", typed: "Other" };

type Range = readonly [number, number];

export interface ListSelection {
  readonly selection: Selection;
  readonly isSeveral: boolean;
  readonly includes: (index: number) => boolean;
  readonly pick: (index: number, modifiers?: Modifiers) => void;
}

/** Shift extends the selection from the cursor, and Ctrl adds or takes away one row. Other options start anew. */
export function useListSelection(rows: VirtualRows, list: ListOptions): ListSelection {
  const scope = JSON.stringify([list, rows.page?.total]);
  const [known, setKnown] = useState<{ scope: string; cursor: number; anchor: number; ranges: readonly Range[] }>();
  const own = known?.scope === scope && known.cursor === rows.cursor ? known : undefined;
  const ranges = own?.ranges ?? [[rows.cursor, rows.cursor] as const];
  const includes = (index: number): boolean => ranges.some(([first, last]) => first <= index && index <= last);
  const pick: ListSelection["pick"] = (cursor, modifiers) => {
    const anchor = modifiers?.shiftKey ? (own?.anchor ?? rows.cursor) : cursor;
    const run: Range = [Math.min(anchor, cursor), Math.max(anchor, cursor)];
    const without = ranges.flatMap(([first, last]): Range[] => [
      [first, Math.min(last, cursor - 1)],
      [Math.max(first, cursor + 1), last],
    ]);
    const toggled = includes(cursor) ? without.filter(([first, last]) => first <= last) : [...ranges, run];
    setKnown({ scope, cursor, anchor, ranges: modifiers?.ctrlKey || modifiers?.metaKey ? toggled : [run] });
    rows.moveTo(cursor);
  };
  return {
    selection: { list, ranges },
    isSeveral: ranges.length > 1 || ranges.some(([first, last]) => last > first),
    includes,
    pick,
  };
}

interface Props {
  readonly rows: VirtualRows;
  readonly options: ListOptions;
  readonly selected: ListSelection;
  readonly onPick: (index: number, modifiers: Modifiers) => void;
  /** The differences that the action about to be taken would decide too. */
  readonly affected: readonly string[];
}

export function DifferenceList({ rows, options, selected, onPick, affected }: Props): JSX.Element {
  const { mode } = useContext(Deciding);
  const foreseenOf = useForeseen(rows.page);
  const stateOf = (row: Row): string =>
    row.kind === "difference"
      ? foreseenOf(row)
      : row.kind === "conflict"
        ? row.outcome
        : row.kind === "version" && row.chosen
          ? "chosen"
          : row.kind === "group" && row.change
            ? `change ${row.change.state ?? "mixed"}`
            : "";
  const spokenOf = (row: Row): string => {
    if (row.kind === "conflict") return row.outcome === "open" ? "open conflict" : "settled conflict";
    const state =
      row.kind === "difference"
        ? row.state
        : row.kind === "group" && row.change && (row.change.state ?? "partly decided");
    if (state) return mode === "read" ? "" : state === "unresolved" ? "undecided" : state;
    return row.kind === "version" && row.chosen ? "taken" : "";
  };
  const render = (row: Row, index: number): JSX.Element | false => {
    const isOfSeveral = selected.isSeveral && selected.includes(index);
    const here: Selection = { list: options, ranges: [[index, index]] };
    const several =
      isOfSeveral &&
      (row.kind === "conflict" || row.kind === "version" ? (
        <TakeSides selection={selected.selection} what=" in Selected" inRow />
      ) : (
        <Choices selection={selected.selection} what=" Selected" inRow />
      ));
    switch (row.kind) {
      case "group":
        if (row.change)
          return (
            <>
              <Twisty expanded={row.expanded} />
              <Sentence
                row={{ ...row.change, type: row.type ?? "", sentence: row.label, description: row.description }}
              />
              {!row.change.state && <span class="tag">partly</span>}
              <span class="actions">{several || <Choices selection={here} state={row.change.state} inRow />}</span>
              <span class="count">{row.count}</span>
            </>
          );
        return (
          <>
            <Twisty expanded={row.expanded} />
            {row.type !== undefined && <TypeIcon type={row.type} />}
            <span class="text" title={`${row.label}\n${row.description}`}>
              <b>{row.label}</b> <span class="faint">{row.description}</span>
            </span>
            <span class="actions">
              {row.conflicts !== undefined && <TakeSides selection={here} what=" in These" inRow />}
              {several ||
                (row.conflicts !== row.count && (
                  <Choices selection={here} what={row.count > 1 ? ` These ${row.count}` : " This"} inRow />
                ))}
            </span>
            <span class="count">{row.count}</span>
          </>
        );
      case "difference":
        return (
          <>
            <Sentence row={row} />
            <span class="actions">
              {several || <Choices selection={{ ids: [row.id] }} state={foreseenOf(row)} inRow />}
            </span>
          </>
        );
      case "conflict":
        return (
          <>
            <Icon name={row.outcome === "open" ? "warning" : "pass"} />
            <span class="text" title={row.title}>
              {row.title} <span class="faint">{row.description}</span>
            </span>
            <span class="actions">
              {several}
              {row.outcome !== "open" && (
                <Choice action={{ kind: "reset", selection: here }} icon="debug-restart" label="Reset" inRow />
              )}
            </span>
            {row.outcome !== "open" && (
              <span class="faint outcome">
                {row.settled === row.outcome ? `Settled for ${row.settled}` : OUTCOMES[row.outcome]}
              </span>
            )}
          </>
        );
      case "version":
        return <VersionLine row={row} inRow />;
      default:
        return false;
    }
  };
  return (
    <Scroller
      rows={rows}
      label="Differences"
      isSelected={selected.includes}
      onPick={onPick}
      spokenOf={spokenOf}
      classOf={(row) => `${stateOf(row)} ${affected.includes(row.key) ? "affected" : ""}`}
      render={render}
    />
  );
}

/** A decided row shows its new state at once. The next rows from the server confirm it, and bring what follows from it. */
function useForeseen(page: Rows | undefined): (row: DifferenceRow) => State {
  const [foreseen, foresee] = useState<{ page: Rows | undefined; ids: readonly string[]; state: State }>();
  useActions((action) => {
    if (action.kind !== "accept" && action.kind !== "reject") return;
    const { kind, selection } = action;
    if (selection !== "all" && "ids" in selection) foresee({ page, ids: selection.ids, state: `${kind}ed` });
  });
  return (row) => (foreseen && foreseen.page === page && foreseen.ids.includes(row.id) ? foreseen.state : row.state);
}

export function VersionLine({ row, inRow }: { readonly row: VersionRow; readonly inRow?: boolean }): JSX.Element {
  const { version, conflict, text, chosen } = row;
  return (
    <>
      <span class="name">{VERSION_NAMES[version]}</span>
      <span class="text" title={text}>
        {text}
      </span>
      <span class="actions">
        {(version === "ours" || version === "theirs") && (
          <Choice
            action={{ kind: "take", conflict, side: version }}
            icon="check"
            label={`Take ${VERSION_NAMES[version]}`}
            pressed={chosen}
            inRow={inRow}
          />
        )}
      </span>
    </>
  );
}

type Told = Pick<DifferenceRow, "change" | "type" | "sentence" | "description" | "side" | "category" | "ignored"> & {
  readonly conflicting?: boolean;
};

function Sentence({ row }: { readonly row: Told }): JSX.Element {
  return (
    <>
      <ChangeIcon change={row.change} />
      <TypeIcon type={row.type} />
      <span class="text sentence" title={row.sentence}>
        {row.sentence}
        {row.description && <span class="faint"> {row.description}</span>}
      </span>
      {tagsOf(row).map((tag) => (
        <span class={`tag ${tag}`}>{tag}</span>
      ))}
    </>
  );
}

function tagsOf({ side, category, conflicting, ignored }: Told): string[] {
  return [side, category !== "content" && category, conflicting && "conflict", ignored && "ignored"].flatMap(
    (tag) => tag || [],
  );
}
