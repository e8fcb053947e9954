import type { JSX } from "preact";
import type { Summary, ViewState } from "../../server/src/protocol";
import { act, run } from "./host";
import { RowView } from "./rows";
import { Button, Icon } from "./toolkit";
import { ROW_HEIGHT, useTree, type Tree } from "./tree";

type Ready = Extract<ViewState, { phase: "ready" }>;

export function Review({ state }: { readonly state: Ready }): JSX.Element {
  const { summary, notice } = state;
  const tree = useTree(state);
  const [left, right] = summary.threeWay || summary.resolves ? ["Ours", "Theirs"] : ["Old", "New"];
  return (
    <main class="review">
      <Toolbar state={state} tree={tree} />
      {notice !== undefined && (
        <div class="notice" role="alert">
          <Icon name="warning" />
          <span>{notice}</span>
          <Button onClick={() => run("compareAgain")}>Compare Again</Button>
        </div>
      )}
      <div class="sides">
        <div title={`Save writes to ${summary.target}`}>
          <b>{left}</b> {summary.labels.ours}
        </div>
        <div>
          <b>{right}</b> {summary.labels.theirs}
        </div>
      </div>
      <div
        class="scroller"
        ref={tree.scroller}
        role="tree"
        aria-label="Differences"
        tabIndex={0}
        aria-activedescendant={tree.selected < 0 ? undefined : `row${tree.selected}`}
        onKeyDown={tree.onKeyDown}
      >
        <div style={{ height: `${tree.total * ROW_HEIGHT}px` }} role="none" />
        {tree.visible.map(({ row, index }) => (
          <RowView key={row.key} row={row} index={index} tree={tree} />
        ))}
      </div>
    </main>
  );
}

function Toolbar({ state: { summary, dirty }, tree }: { readonly state: Ready; readonly tree: Tree }): JSX.Element {
  const isEmpty = summary.differences === 0;
  const icon = (name: string, label: string, onClick: () => void): JSX.Element => (
    <Button appearance="icon" label={label} disabled={isEmpty} onClick={onClick}>
      <Icon name={name} />
    </Button>
  );
  return (
    <div class="toolbar" role="toolbar" aria-label="Comparison">
      <span class="progress" role="status">
        {progressOf(summary)}
      </span>
      {icon("arrow-up", "Previous Difference", () => tree.seek({ backwards: true }))}
      {icon("arrow-down", "Next Difference", () => tree.seek({}))}
      {summary.openConflicts > 0 && icon("warning", "Next Open Conflict", () => tree.seek({ openConflicts: true }))}
      {icon("discard", "Undo", () => run("undo"))}
      {icon("redo", "Redo", () => run("redo"))}
      <Button
        disabled={isEmpty}
        title={summary.threeWay ? "Accept all that is in no conflict" : undefined}
        onClick={() => act({ kind: "accept", selection: "all" })}
      >
        Accept All
      </Button>
      <Button disabled={isEmpty} onClick={() => act({ kind: "reject", selection: "all" })}>
        Reject All
      </Button>
      <Button
        appearance={summary.resolves ? "secondary" : "primary"}
        title={`Write the result to ${summary.target}`}
        disabled={!dirty && !summary.threeWay}
        onClick={() => run("save")}
      >
        Save
      </Button>
      {summary.resolves && (
        <Button appearance="primary" onClick={() => run("completeMerge")}>
          Complete Merge
        </Button>
      )}
    </div>
  );
}

function progressOf({ differences, accepted, rejected, openConflicts, threeWay }: Summary): string {
  if (differences === 0) return "No differences: the models are the same.";
  const decided = `${accepted + rejected} of ${differences} decided`;
  return threeWay ? `${decided}, ${openConflicts || "no"} conflict${openConflicts === 1 ? "" : "s"} left` : decided;
}
