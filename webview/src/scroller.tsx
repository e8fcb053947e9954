import type { ComponentChildren, JSX } from "preact";
import type { Row } from "../../server/src/protocol";
import { send } from "./host";
import { Icon } from "./toolkit";
import { ROW_HEIGHT, type VirtualRows } from "./virtual";

export interface Modifiers {
  readonly shiftKey: boolean;
  readonly ctrlKey: boolean;
  readonly metaKey: boolean;
}

interface Props {
  readonly rows: VirtualRows;
  readonly label: string;
  /** Given where several rows can be selected. */
  readonly isSelected?: (index: number) => boolean;
  /** The user has gone to a row. */
  readonly onPick: (index: number, modifiers: Modifiers) => void;
  /** What a screen reader says after a row's text, for what its icons show. */
  readonly spokenOf: (row: Row) => string;
  readonly classOf?: (row: Row) => string;
  readonly render: (row: Row, index: number) => ComponentChildren;
  readonly children?: ComponentChildren;
}

function expandedOf(row: Row | undefined): boolean | undefined {
  return row?.kind === "element" || row?.kind === "group" ? row.expanded : row?.kind === "fold" ? false : undefined;
}

/** A virtual tree, with the keys that every tree in VS Code has. Those that decide are keybindings. */
export function Scroller({ rows, label, isSelected, onPick, spokenOf, classOf, render, children }: Props): JSX.Element {
  const { cursor, current, name, visible } = rows;
  const total = rows.page?.total ?? 0;
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey || event.altKey) return;
    const expanded = expandedOf(current);
    const screen = Math.floor((rows.scroller.current?.clientHeight ?? 0) / ROW_HEIGHT);
    const go = (index: number): void => onPick(Math.max(0, Math.min(total - 1, index)), event);
    const parent = visible.findLast(({ row, index }) => index < cursor && row.depth < (current?.depth ?? 0));
    const toggle = (): unknown => current && expanded !== undefined && rows.toggle(current.key);
    const keys: Record<string, (() => unknown) | undefined> = {
      ArrowDown: () => go(cursor + 1),
      ArrowUp: () => go(cursor - 1),
      PageDown: () => go(cursor + screen),
      PageUp: () => go(cursor - screen),
      Home: () => go(0),
      End: () => go(total),
      ArrowRight: () => (expanded ? go(cursor + 1) : toggle()),
      ArrowLeft: () => (expanded ? toggle() : parent && go(parent.index)),
      " ": toggle,
    };
    if (!keys[event.key]) return;
    event.preventDefault();
    keys[event.key]?.();
  };
  const onClick = (event: MouseEvent, row: Row, index: number): void => {
    onPick(index, event);
    const isOnTwisty = event.target instanceof Element && event.target.closest(".twisty") !== null;
    if (isOnTwisty || row.kind === "fold") rows.toggle(row.key);
  };
  return (
    <div
      class={`scroller ${name}`}
      ref={rows.scroller}
      role={total ? "tree" : undefined}
      aria-label={total ? label : undefined}
      aria-multiselectable={isSelected && total ? true : undefined}
      aria-activedescendant={visible.some(({ index }) => index === cursor) ? `${name}${cursor}` : undefined}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onFocus={() => send({ type: "focus", inRows: true })}
      onBlur={() => send({ type: "focus", inRows: false })}
    >
      <div style={{ height: `${total * ROW_HEIGHT}px` }} role="none" />
      {visible.map(({ row, index }) => (
        <div
          key={row.key}
          id={`${name}${index}`}
          class={`row ${row.kind} ${index === cursor ? "cursor" : ""} ${classOf?.(row) ?? ""}`}
          style={{ top: `${index * ROW_HEIGHT}px`, "--depth": row.depth }}
          role="treeitem"
          aria-level={row.depth + 1}
          aria-expanded={expandedOf(row)}
          aria-selected={isSelected?.(index) ?? index === cursor}
          onClick={(event) => onClick(event, row, index)}
          onDblClick={() => send({ type: "source", key: row.key })}
        >
          {render(row, index)}
          <span class="spoken">{spokenOf(row)}</span>
        </div>
      ))}
      {children}
    </div>
  );
}

export function Twisty({ expanded }: { readonly expanded: boolean | undefined }): JSX.Element {
  return (
    <span class={expanded === undefined ? "" : "twisty"} onDblClick={(event) => event.stopPropagation()}>
      <Icon name={expanded === undefined ? "blank" : expanded ? "chevron-down" : "chevron-right"} />
    </span>
  );
}
