import { elementScroll, observeElementOffset, observeElementRect, Virtualizer } from "@tanstack/virtual-core";
import type { RefObject } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Pane, Row, Rows } from "../../server/src/protocol";
import { ask, BLOCK, FIRST_ROWS, keep, kept, useAnswer, useKept } from "./host";

export const ROW_HEIGHT = 22;

export interface VirtualRows {
  readonly name: "list" | "trees";
  readonly scroller: RefObject<HTMLDivElement | null>;
  /** Undefined until the first rows have come. */
  readonly page: Rows | undefined;
  readonly visible: readonly { readonly row: Row; readonly index: number }[];
  readonly cursor: number;
  readonly current: Row | undefined;
  readonly moveTo: (index: number, align?: "auto" | "center") => void;
  readonly toggle: (key: string) => void;
  /** Goes to the row for a key of either pane. */
  readonly reveal: (key: string) => void;
  /** Asks for the rows again, where a request may have unfolded some. */
  readonly reload: () => void;
}

/** Holds only the rows near the viewport, and asks for them again whenever `revision` changes. */
export function useVirtualRows(pane: Pane, revision: object, isShown = true): VirtualRows {
  const name = pane === "trees" ? pane : "list";
  const scroller = useRef<HTMLDivElement>(null);
  const [folds, setFolds] = useState(0);
  const [wanted, setCursor] = useKept(`${name}Cursor`);
  const [range, setRange] = useState(FIRST_ROWS);
  const page = useAnswer(
    "rows",
    isShown ? { pane, ...range } : undefined,
    useMemo(() => ({}), [revision, folds]),
  ).result;
  const total = page?.total ?? 0;
  const virtualizer = useVirtualizer(scroller, total, `${name}Offset`);
  const items = virtualizer.getVirtualItems();
  const start = Math.floor((items[0]?.index ?? 0) / BLOCK) * BLOCK;
  const end = (Math.floor((items.at(-1)?.index ?? 0) / BLOCK) + 2) * BLOCK;
  useLayoutEffect(() => setRange({ start, end }), [start, end]);

  const rowAt = (index: number): Row | undefined => page?.rows[index - page.start];
  const cursor = Math.max(0, Math.min(total - 1, wanted));
  // The row under the cursor is remembered, since it may be scrolled out of the page.
  const current = useRef<{ cursor: number; row: Row | undefined }>({ cursor, row: undefined });
  if (rowAt(cursor) ?? (current.current.cursor !== cursor || total === 0))
    current.current = { cursor, row: rowAt(cursor) };

  const [scroll, setScroll] = useState<{ align: "auto" | "center" }>();
  useLayoutEffect(() => {
    const isInView = wanted >= (virtualizer.range?.startIndex ?? 0) && wanted < (virtualizer.range?.endIndex ?? 0);
    if (scroll && total) virtualizer.scrollToIndex(cursor, { align: isInView ? "auto" : scroll.align });
  }, [scroll, wanted < total, scroller.current]);
  const moveTo: VirtualRows["moveTo"] = (index, align = "auto") => {
    setCursor(Math.max(0, index));
    setScroll({ align });
  };
  const reload = (): void => setFolds((count) => count + 1);
  // After the paint, so that arranging the rest does not hold that up.
  useEffect(() => void (page?.partial && reload()), [page]);
  return {
    name,
    scroller,
    page,
    visible: items.flatMap(({ index }) => {
      const row = rowAt(index);
      return row ? [{ row, index }] : [];
    }),
    cursor,
    current: current.current.row,
    moveTo,
    reload,
    toggle: (key) => void ask("toggle", { pane, key }).then(reload),
    reveal: (key) =>
      void ask("reveal", { pane, key }).then(
        (index) => typeof index === "number" && (reload(), moveTo(index, "center")),
      ),
  };
}

function useVirtualizer(
  scroller: RefObject<HTMLDivElement | null>,
  count: number,
  offsetName: "listOffset" | "treesOffset",
): Virtualizer<HTMLDivElement, Element> {
  const [, redraw] = useState({});
  const hasRows = count > 0;
  const [virtualizer] = useState(() => new Virtualizer<HTMLDivElement, Element>(optionsFor()));
  function optionsFor(): ConstructorParameters<typeof Virtualizer<HTMLDivElement, Element>>[0] {
    return {
      count,
      overscan: 8,
      estimateSize: () => ROW_HEIGHT,
      getScrollElement: () => scroller.current,
      scrollToFn: elementScroll,
      observeElementRect,
      observeElementOffset,
      onChange: (_, isScrolling) => {
        if (isScrolling && hasRows) keep({ [offsetName]: scroller.current?.scrollTop ?? 0 });
        redraw({});
      },
    };
  }
  virtualizer.setOptions(optionsFor());
  useLayoutEffect(() => virtualizer._didMount(), [virtualizer]);
  useLayoutEffect(() => virtualizer._willUpdate());
  useLayoutEffect(() => void (hasRows && scroller.current?.scrollTo({ top: kept()[offsetName] })), [hasRows]);
  return virtualizer;
}
