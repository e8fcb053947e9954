import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from "@tanstack/virtual-core";
import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Params, Row, Rows } from "../../server/src/protocol";
import { act, ask, keep, kept } from "./host";

export const ROW_HEIGHT = 24;
/** Rows are asked for in blocks, so that scrolling a little asks for nothing. */
const BLOCK = 50;

export interface Tree {
  readonly scroller: RefObject<HTMLDivElement | null>;
  readonly total: number;
  readonly visible: readonly { readonly row: Row; readonly index: number }[];
  readonly selected: number;
  readonly select: (index: number) => void;
  readonly toggle: (key: string) => void;
  readonly seek: (what: Omit<Params<"seek">, "from">) => void;
  readonly onKeyDown: (event: KeyboardEvent) => void;
}

/** Holds only the rows near the viewport, and asks for them again whenever `revision` changes. */
export function useTree(revision: object): Tree {
  const scroller = useRef<HTMLDivElement>(null);
  const [page, setPage] = useState<Rows>({ total: 0, start: 0, rows: [] });
  const [toggles, setToggles] = useState(0);
  const [selected, setSelected] = useState(kept().selected);
  const virtualizer = useVirtualizer(scroller, page.total);
  const items = virtualizer.getVirtualItems();
  const start = Math.floor((items[0]?.index ?? 0) / BLOCK) * BLOCK;
  const end = (Math.floor((items.at(-1)?.index ?? 0) / BLOCK) + 2) * BLOCK;

  useEffect(() => {
    let isCurrent = true;
    void ask("rows", { start, end }).then((rows) => isCurrent && rows && setPage(rows));
    return () => void (isCurrent = false);
  }, [start, end, revision, toggles]);

  const rowAt = (index: number): Row | undefined => page.rows[index - page.start];
  const select = (index: number, align: "auto" | "center" = "auto"): void => {
    const within = Math.max(0, Math.min(page.total - 1, index));
    setSelected(within);
    keep({ selected: within });
    virtualizer.scrollToIndex(within, { align });
  };
  const toggle = (key: string): void => void ask("toggle", { key }).then(() => setToggles((count) => count + 1));
  const seek: Tree["seek"] = (what) =>
    void ask("seek", { ...what, from: selected }).then((index) => typeof index === "number" && select(index, "center"));

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey || event.altKey) return;
    const row = rowAt(selected);
    const expanded = row?.kind === "element" ? row.expanded : row?.kind === "fold" ? false : undefined;
    const screen = Math.floor((scroller.current?.clientHeight ?? 0) / ROW_HEIGHT);
    const decide = (kind: "accept" | "reject"): unknown =>
      row?.kind === "difference" && act({ kind, selection: { ids: [row.id] } });
    const keys: Record<string, (() => unknown) | undefined> = {
      ArrowDown: () => select(selected + 1),
      ArrowUp: () => select(selected - 1),
      PageDown: () => select(selected + screen),
      PageUp: () => select(selected - screen),
      Home: () => select(0),
      End: () => select(page.total),
      ArrowRight: () => row && expanded === false && toggle(row.key),
      ArrowLeft: () => row && expanded === true && toggle(row.key),
      Enter: () => (row && expanded !== undefined ? toggle(row.key) : decide("accept")),
      Delete: () => decide("reject"),
    };
    if (!keys[event.key]) return;
    event.preventDefault();
    keys[event.key]?.();
  };

  const visible = items.flatMap(({ index }) => {
    const row = rowAt(index);
    return row ? [{ row, index }] : [];
  });
  return { scroller, total: page.total, visible, selected, select, toggle, seek, onKeyDown };
}

function useVirtualizer(
  scroller: RefObject<HTMLDivElement | null>,
  count: number,
): Virtualizer<HTMLDivElement, Element> {
  const [, redraw] = useState({});
  const hasRows = count > 0;
  const [offset] = useState(kept().offset);
  const options = {
    count,
    overscan: 10,
    estimateSize: () => ROW_HEIGHT,
    getScrollElement: () => scroller.current,
    scrollToFn: elementScroll,
    observeElementRect,
    observeElementOffset,
    onChange: () => {
      if (hasRows) keep({ offset: scroller.current?.scrollTop ?? 0 });
      redraw({});
    },
  };
  const [virtualizer] = useState(() => new Virtualizer<HTMLDivElement, Element>(options));
  virtualizer.setOptions(options);
  useLayoutEffect(() => virtualizer._didMount(), [virtualizer]);
  useLayoutEffect(() => virtualizer._willUpdate());
  useLayoutEffect(() => void (hasRows && scroller.current?.scrollTo({ top: offset })), [hasRows]);
  return virtualizer;
}
