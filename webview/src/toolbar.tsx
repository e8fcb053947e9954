import type { JSX } from "preact";
import type { Params, Summary, ViewState } from "../../server/src/protocol";
import { Choice } from "./choice";
import { run } from "./host";
import { Button, Icon } from "./toolkit";
import { columnNames } from "./trees";

export type Ready = Extract<ViewState, { phase: "ready" }>;
export type Seek = (what: Pick<Params<"seek">, "backwards" | "openConflicts">) => void;

export function Toolbar({
  state: { summary, dirty, refreshing },
  seek,
}: {
  readonly state: Ready;
  readonly seek: Seek;
}): JSX.Element {
  const { mode, labels, threeWay, resolves } = summary;
  const isEmpty = summary.differences === 0;
  const icon = (name: string, label: string, onClick: () => void): JSX.Element => (
    <Button appearance="icon" label={label} disabled={isEmpty} onClick={onClick}>
      <Icon name={name} />
    </Button>
  );
  return (
    <div class={`toolbar ${refreshing ? "refreshing" : ""}`} role="toolbar" aria-label="Comparison">
      <span class="names text" title={`${labels.ours} ↔ ${labels.theirs}`}>
        <b>{labels.ours}</b> <Icon name={threeWay ? "git-merge" : "arrow-right"} /> <b>{labels.theirs}</b>
      </span>
      <span class="progress" role="status">
        {progressOf(summary)}
      </span>
      <span class="tools">
        {refreshing && <Button onClick={() => run("cancel")}>Cancel Refresh</Button>}
        {icon("arrow-up", "Previous Difference", () => seek({ backwards: true }))}
        {icon("arrow-down", "Next Difference", () => seek({}))}
        {summary.openConflicts > 0 && icon("warning", "Next Open Conflict", () => seek({ openConflicts: true }))}
        {mode !== "read" && icon("discard", "Undo", () => run("undo"))}
        {mode !== "read" && icon("redo", "Redo", () => run("redo"))}
        {mode === "apply" && !isEmpty && (
          <>
            <Choice
              action={{ kind: "accept", selection: "all" }}
              icon="check-all"
              label={threeWay ? "Accept Non-Conflicting" : "Accept All"}
            />
            {!threeWay && <Choice action={{ kind: "reject", selection: "all" }} icon="close-all" label="Reject All" />}
          </>
        )}
        {(mode === "apply" || dirty) && mode !== "read" && (
          <Button
            appearance={resolves ? "secondary" : "primary"}
            title={`Write the result to ${summary.target}`}
            disabled={!dirty && !summary.accepted && !threeWay}
            onClick={() => run("save")}
          >
            Save
          </Button>
        )}
        {resolves && (
          <Button appearance="primary" onClick={() => run("completeMerge")}>
            Complete Merge
          </Button>
        )}
      </span>
    </div>
  );
}

export function Notices({ state: { notice, summary } }: { readonly state: Ready }): JSX.Element {
  const { corrections, migrated } = summary;
  const bar = (icon: string, text: string, button?: JSX.Element): JSX.Element => (
    <div class={`notice ${icon}`} role="alert">
      <Icon name={icon} />
      <span>{text}</span>
      {button}
    </div>
  );
  const names = [
    ...new Set(
      migrated.map((version) => columnNames(summary)[summary.threeWay || version === "theirs" ? version : "ours"]),
    ),
  ];
  return (
    <>
      {notice !== undefined &&
        bar("warning", notice, <Button onClick={() => run("compareAgain")}>Compare Again</Button>)}
      {corrections > 0 &&
        bar(
          "info",
          `You corrected ${plural(corrections, "match", "matches")}, for this comparison only.`,
          <Button onClick={() => run("saveRules")}>Save as Rule</Button>,
        )}
      {names.length > 0 &&
        bar("info", `${names.join(" and ")}: shown in the newest version of the metamodel, which the result has too.`)}
    </>
  );
}

function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

function progressOf({ differences, accepted, rejected, openConflicts, threeWay, mode }: Summary): string {
  if (differences === 0) return "No differences";
  if (mode === "read") return `${plural(differences, "difference")}, read-only`;
  if (mode === "revert") return plural(differences, "change") + (rejected ? `, ${rejected} reverted` : "");
  const decided = `${accepted + rejected} of ${differences} decided`;
  return threeWay ? `${decided}, ${openConflicts ? plural(openConflicts, "conflict") : "no conflicts"} left` : decided;
}
