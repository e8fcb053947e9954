// The Diagram tab: the list of changed pictures, what can be decided about the selection, and the panels.
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { MARK_SIGNS, type Panel, type PictureName, type Question, type Summary } from "../../../server/src/protocol";
import { Choice, Choices } from "../choice";
import { useAnswer } from "../host";
import { Message } from "../message";
import { columnNames } from "../trees";
import type { Size } from "./camera";
import { Panels } from "./panels";

export interface DiagramProps {
  readonly summary: Summary;
  readonly revision: object;
  /** The key of the selected row. */
  readonly selected: string | undefined;
  readonly onPick: (key: string) => void;
}

/** In a smaller pane, the panels are shown one at a time. */
const LEAST = { width: 520, height: 220 };

export function DiagramPane({ summary, revision, selected, onPick }: DiagramProps): JSX.Element {
  const current = useRef<string>(undefined);
  const [chosen, setChosen] = useState<{ id: string; key: string | undefined }>();
  const isChosen = chosen !== undefined && chosen.key === selected;
  const params = { picture: isChosen ? chosen.id : current.current, key: selected, follows: !isChosen };
  const { result, error } = useAnswer("pictures", params, revision);
  current.current = result?.shown?.id;
  const [alone, setAlone] = useState<Panel>();
  const [size, setSize] = useState<Size>();
  const stage = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(
      ([entry]) => entry && setSize({ width: entry.contentRect.width, height: entry.contentRect.height }),
    );
    if (stage.current) observer.observe(stage.current);
    return () => observer.disconnect();
  }, [result?.shown === undefined]);

  if (error !== undefined) return <Message icon="error" text={error} />;
  if (!result) return <Message text="Drawing…" />;
  const { all, shown } = result;
  if (!shown)
    return <Message icon="info" text="No diagram, table or class has changed. The trees show every difference." />;

  const names: Record<Panel, string> = { ...columnNames(summary), result: "Result" };
  const words = summary.threeWay
    ? { ours: "Ours", theirs: "Theirs", result: "Result", base: "Base" }
    : { ours: "Old", theirs: "New", ...(summary.mode !== "read" && { result: "Result" }) };
  const isNarrow = size !== undefined && (size.width < LEAST.width || size.height < LEAST.height);
  const one = alone ?? (isNarrow ? (summary.threeWay ? "result" : "theirs") : undefined);
  const panels: readonly Panel[] = one ? [one] : summary.threeWay ? ["ours", "theirs", "result"] : ["ours", "theirs"];
  const chip = (panel: Panel | undefined, word: string): JSX.Element => (
    <button type="button" class="chip" role="radio" aria-checked={one === panel} onClick={() => setAlone(panel)}>
      {word}
    </button>
  );
  return (
    <div class="diagram">
      <div class="bar">
        <select
          aria-label="Changed diagrams"
          value={shown.id}
          onChange={({ currentTarget }) => setChosen({ id: currentTarget.value, key: selected })}
        >
          {all.map((name) => (
            <option value={name.id}>{withCounts(name)}</option>
          ))}
        </select>
        <span class="decide" role="group" aria-label="Decide on the picture">
          {shown.question && shown.selected.length > 0 && <Decide question={shown.question} />}
        </span>
      </div>
      <div class="stage" ref={stage}>
        {size && (
          <Panels
            key={shown.id}
            shown={shown}
            names={panels.map((panel) => [panel, names[panel]] as const)}
            isOpen={summary.openConflicts > 0}
            size={size}
            revision={revision}
            onPick={onPick}
          />
        )}
      </div>
      <div class="legend">
        <span role="radiogroup" aria-label="Versions">
          {!isNarrow && chip(undefined, "All")}
          {(Object.entries(words) as [Panel, string][]).map(([panel, word]) => chip(panel, word))}
        </span>
        {Object.entries(MARK_SIGNS).map(([kind, sign]) => (
          <span class={`mark ${kind}`}>
            <b class="sign">{sign}</b> {kind}
          </span>
        ))}
      </div>
    </div>
  );
}

function withCounts({ name, changes, openConflicts }: PictureName): string {
  const conflicts = openConflicts ? `, ${openConflicts} ${openConflicts === 1 ? "conflict" : "conflicts"}` : "";
  return `${name} (${changes} ${changes === 1 ? "change" : "changes"}${conflicts})`;
}

function Decide({ question }: { readonly question: Question }): JSX.Element {
  if ("ids" in question) return <Choices selection={{ ids: question.ids }} state={question.state} />;
  return (
    <>
      {(["ours", "theirs"] as const).map((side) => (
        <Choice
          action={{ kind: "take", conflict: question.conflict, side }}
          icon="check"
          label={side === "ours" ? "Take Ours" : "Take Theirs"}
          pressed={question.taken === side}
        />
      ))}
    </>
  );
}
