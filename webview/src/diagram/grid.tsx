// One version of a decision table.
import type { JSX, TargetedEvent } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { foldedRows, MARK_SIGNS, type Grid } from "../../../server/src/protocol";
import type { Marking } from "./scene";

interface Props extends Marking {
  readonly name: string;
  readonly grid: Grid;
  /** What any panel marks. All show these rows and their neighbours, so that they line up. Undefined shows every row. */
  readonly marked: ReadonlySet<string> | undefined;
  readonly onUnfold: () => void;
}

export function GridPanel({ name, grid, marked, marks, selected, onPick, onUnfold }: Props): JSX.Element {
  const scroller = useRef<HTMLDivElement>(null);
  useLayoutEffect(
    () => scroller.current?.querySelector(".selected")?.scrollIntoView({ block: "nearest", inline: "nearest" }),
    [selected.join()],
  );
  /** A cell without a mark of its own has the colour of its row or column. */
  const cell = (
    Tag: "th" | "td",
    place: string,
    text: JSX.Element | string,
    isAbsent: boolean | undefined,
    ...ids: (string | undefined)[]
  ): JSX.Element => {
    const [own, mark] = [marks[ids[0] ?? ""], ids.map((id) => marks[id ?? ""]).find(Boolean)];
    const isBlank = isAbsent && mark?.kind !== "deleted";
    const classes = [
      mark && `mark ${mark.kind} ${mark.state}`,
      isAbsent && "absent",
      selected.includes(ids[0] ?? "") && "selected",
    ];
    return (
      <Tag class={classes.filter(Boolean).join(" ")} onClick={() => mark && onPick(mark.key)}>
        {own && (
          <button type="button" class="sign" aria-label={`${place}, ${own.kind}`}>
            {MARK_SIGNS[own.kind]}
          </button>
        )}
        {isBlank ? "" : text}
      </Tag>
    );
  };
  return (
    <div class="grid" role="group" aria-label={name} tabIndex={0} ref={scroller} onScroll={scrollOthers}>
      <table>
        <thead>
          <tr>
            {cell("th", "Hit policy", grid.corner.text, false, grid.corner.id)}
            {grid.columns.map(({ id, group, name: title, detail, absent }, at) => {
              const word = group === grid.columns[at - 1]?.group && group !== "Annotation" ? "And" : group;
              const head = (
                <>
                  <span class={`word ${word}`}>{word}</span> {title} <small>{detail}</small>
                </>
              );
              return cell("th", `Column ${title}`, head, absent, id);
            })}
          </tr>
        </thead>
        <tbody>
          {(marked ? foldedRows(grid, marked) : grid.rows).map((row) =>
            typeof row === "number" ? (
              <tr>
                <td colSpan={grid.columns.length + 1}>
                  <button
                    type="button"
                    class="more"
                    onClick={onUnfold}
                  >{`${row} unchanged ${row === 1 ? "rule" : "rules"}`}</button>
                </td>
              </tr>
            ) : (
              <tr>
                {cell("th", `Rule ${row.number}`, String(row.number), row.absent, row.id)}
                {row.cells.map(({ id, text }, at) => {
                  const column = grid.columns[at];
                  return cell(
                    "td",
                    `${column?.name ?? ""} of rule ${row.number}`,
                    text,
                    row.absent ?? column?.absent,
                    id,
                    row.id,
                    column?.id,
                  );
                })}
              </tr>
            ),
          )}
        </tbody>
      </table>
    </div>
  );
}

function scrollOthers({ currentTarget: own }: TargetedEvent<HTMLDivElement>): void {
  if (!own.matches(":hover, :focus-within")) return;
  for (const other of document.querySelectorAll(".panels .grid"))
    if (other !== own) other.scrollTo(own.scrollLeft, own.scrollTop);
}
