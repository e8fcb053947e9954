import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Selection, Side } from "../../server/src/protocol";
import { Consequences, Deciding, type Intent } from "./choice";
import { correctMatch, DetailPane } from "./detail";
import { Finder } from "./finder";
import { act, ask, run, send, useAnswer, useGestures, useKept } from "./host";
import { DifferenceList, useListSelection } from "./list";
import { Message } from "./message";
import { ResultPane } from "./result";
import { Split } from "./split";
import { LazyDiagram, Tabs } from "./tabs";
import { Notices, Toolbar, type Ready, type Seek } from "./toolbar";
import { Button, Icon } from "./toolkit";
import { Trees } from "./trees";
import { useVirtualRows } from "./virtual";

/** Below this width, as on half a laptop's screen, the list goes above the trees. */
const NARROW = matchMedia("(max-width: 760px)");

export function Review({ state }: { readonly state: Ready }): JSX.Element {
  const { summary } = state;
  const [options, setOptions] = useKept("list");
  const [tab, setTab] = useKept("tab");
  const [showsBase, setShowsBase] = useKept("showsBase");
  const [intent, intend] = useState<Intent>();
  /** The pane whose row the details are of. */
  const [lead, setLead] = useState<"list" | "trees" | { key: string }>("list");
  const search = useRef<HTMLInputElement>(null);
  const isNarrow = useMedia(NARROW);

  const list = useVirtualRows(options, state);
  const trees = useVirtualRows("trees", state, tab === "Trees" && list.page?.counts !== undefined);
  const selected = useListSelection(list, options);
  const row = lead === "list" ? list.current : lead === "trees" ? trees.current : undefined;
  const key = typeof lead === "object" ? lead.key : row?.key;
  const detail = useAnswer("detail", key === undefined ? undefined : { key }, state).result;
  const preview = useAnswer("preview", intent && { action: intent.action }, state).result;
  useEffect(
    () => void (lead === "list" && key !== undefined && trees.page && trees.reveal(key)),
    [key, lead, tab, trees.page === undefined],
  );

  const isListed = list.page?.counts !== undefined;
  const own = useAnswer("pictures", tab === undefined && isListed ? { onlyOwn: true } : undefined, undefined);
  useEffect(() => {
    if (tab === undefined && (own.result ?? own.error)) setTab(own.result?.all.length ? "Diagram" : "Trees");
  }, [own]);

  const focusList = (): void => list.scroller.current?.focus();
  useLayoutEffect(() => {
    const takeFocus = (): void => void (document.hasFocus() && document.activeElement === document.body && focusList());
    takeFocus();
    window.addEventListener("focus", takeFocus);
    return () => window.removeEventListener("focus", takeFocus);
  }, [summary.differences > 0]);

  const seek: Seek = (what) =>
    void ask("seek", { ...what, from: list.cursor, pane: options }).then((index) => {
      if (typeof index !== "number") return;
      list.reload();
      list.moveTo(index, "center");
      setLead("list");
      focusList();
    });
  // A merge opens on its first conflict, unless the view comes back from a hidden tab.
  const hasRows = list.page !== undefined;
  useEffect(() => {
    if (!hasRows || list.cursor > 0 || summary.openConflicts === 0) return;
    void ask("seek", { openConflicts: true, from: -1, pane: options }).then((index) => {
      if (typeof index === "number") list.moveTo(index, "center");
    });
  }, [hasRows]);
  const decide = (kind: "accept" | "reject" | "reset"): void => {
    if (summary.mode === "read" || (summary.mode === "revert" && kind === "accept") || key === undefined) return;
    const isSeveral = lead === "list" && selected.isSeveral;
    if (!isSeveral && row?.kind === "version" && kind === "accept")
      return take(row.version === "ours" ? "ours" : "theirs");
    const isElement = /^[et]/.test(key);
    const selection: Selection =
      !isSeveral && key.startsWith("h")
        ? { ids: [`g${key.slice(1)}`] }
        : !isSeveral && key.startsWith("d")
          ? { ids: [key] }
          : isElement
            ? { subtree: key }
            : selected.selection;
    if (isElement || lead !== "trees") act({ kind, selection });
  };
  const take = (side: Side): void => {
    const conflict = /^c\d+/.exec(key ?? "")?.[0];
    if (conflict && !(lead === "list" && selected.isSeveral)) act({ kind: "take", conflict, side });
    else if (summary.threeWay && key !== undefined)
      act({ kind: "prefer", side, selection: /^[et]/.test(key) ? { subtree: key } : selected.selection });
  };
  useGestures({
    accept: () => decide("accept"),
    reject: () => decide("reject"),
    reset: () => decide("reset"),
    takeOurs: () => take("ours"),
    takeTheirs: () => take("theirs"),
    nextDifference: () => seek({}),
    previousDifference: () => seek({ backwards: true }),
    nextConflict: () => seek({ openConflicts: true }),
    previousConflict: () => seek({ openConflicts: true, backwards: true }),
    find: () => search.current?.focus(),
    goToSource: () => key !== undefined && send({ type: "source", key }),
    toggleBase: () => setShowsBase(!showsBase),
    correctMatch: () => detail && correctMatch(detail),
  });

  const listPane = (
    <>
      <Finder
        options={options}
        counts={list.page?.counts}
        summary={summary}
        search={search}
        onChange={(next) => (setOptions(next), list.moveTo(next.groupBy === "change" ? 0 : 1))}
        onDone={focusList}
      />
      {list.page?.total === 0 && (
        <Message icon="filter" text="The filters and the search hide every difference.">
          <Button onClick={() => setOptions({ ...options, hide: [], search: "" })}>Show All</Button>
        </Message>
      )}
      <DifferenceList
        rows={list}
        options={options}
        selected={selected}
        onPick={(index, modifiers) => (selected.pick(index, modifiers), setLead("list"))}
        affected={intent && preview ? [...preview.accepted.ids, ...preview.rejected.ids] : []}
      />
      <Consequences intent={intent} preview={preview} />
    </>
  );
  const baseToggle = summary.threeWay && tab === "Trees" && (
    <button
      type="button"
      class="chip"
      role="checkbox"
      aria-checked={showsBase}
      onClick={() => setShowsBase(!showsBase)}
    >
      <Icon name={showsBase ? "eye" : "eye-closed"} />
      Base
    </button>
  );
  const tabsPane = (
    <Tabs
      tabs={summary.mode === "read" ? ["Trees", "Diagram"] : ["Trees", "Diagram", "Result"]}
      tab={tab}
      onChange={setTab}
      tools={baseToggle}
    >
      {tab === "Trees" && (
        <Trees
          rows={trees}
          summary={summary}
          showsBase={showsBase && summary.threeWay}
          onPick={(index) => (trees.moveTo(index), setLead("trees"))}
        />
      )}
      {tab === "Diagram" && (
        <LazyDiagram
          summary={summary}
          revision={state}
          selected={key}
          onPick={(picked) => (setLead({ key: picked }), list.reveal(picked))}
        />
      )}
      {tab === "Result" && <ResultPane revision={state} />}
    </Tabs>
  );
  const details = <DetailPane detail={key === undefined ? undefined : detail} summary={summary} />;
  // Pictures need the whole height.
  const hasDetailsAtList = tab === "Diagram" && !isNarrow;

  return (
    <Deciding.Provider value={useMemo(() => ({ mode: summary.mode, intend }), [summary.mode])}>
      <main class="review">
        <Toolbar state={state} seek={seek} />
        <Notices state={state} />
        {summary.differences === 0 ? (
          <Message
            icon="pass"
            text="The models are the same. The files may still differ in layout, quotes or the order of attributes."
          >
            <Button onClick={() => run("compareWith")}>Compare With Another…</Button>
          </Message>
        ) : (
          <Split name="listShare" label="The size of the list" isStacked={isNarrow}>
            <Split name="rowsShare" label="The size of the details" isStacked>
              {listPane}
              {hasDetailsAtList && details}
            </Split>
            <Split name="tabsShare" label="The size of the details" isStacked>
              {tabsPane}
              {!hasDetailsAtList && details}
            </Split>
          </Split>
        )}
      </main>
    </Deciding.Provider>
  );
}

function useMedia(query: MediaQueryList): boolean {
  const [matches, setMatches] = useState(query.matches);
  useEffect(() => {
    const update = (): void => setMatches(query.matches);
    query.addEventListener("change", update);
    return () => query.removeEventListener("change", update);
  }, []);
  return matches;
}
