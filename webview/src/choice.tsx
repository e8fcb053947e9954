import { createContext, type JSX } from "preact";
import { useContext, useEffect, useRef } from "preact/hooks";
import type { Action, Preview, Selection, State, Summary } from "../../server/src/protocol";
import { act } from "./host";
import { Icon } from "./toolkit";

export interface Intent {
  readonly action: Action;
  readonly label: string;
}

/** What the comparison allows, and where a button tells that it is about to be used. */
export const Deciding = createContext<{
  readonly mode: Summary["mode"];
  readonly intend: (intent: Intent | undefined) => void;
}>({
  mode: "read",
  intend: () => undefined,
});

interface ChoiceProps extends Intent {
  readonly icon: string;
  readonly pressed?: boolean;
  /** In a row it is only an icon, and the keyboard reaches it by a keybinding. */
  readonly inRow?: boolean;
}

/** A button that decides. While it is hovered or focused, the view shows what else it would decide. */
export function Choice({ action, icon, label, pressed, inRow }: ChoiceProps): JSX.Element {
  const { intend } = useContext(Deciding);
  const isIntended = useRef(false);
  const look = (isOn: boolean) => (): void => {
    isIntended.current = isOn;
    intend(isOn ? { action, label } : undefined);
  };
  useEffect(() => () => void (isIntended.current && intend(undefined)), []);
  const onClick = (event: MouseEvent): void => {
    event.stopPropagation();
    act(action);
  };
  return (
    <button
      type="button"
      class={`choice ${action.kind} ${inRow ? "bare" : ""}`}
      title={inRow ? label : undefined}
      aria-label={inRow && pressed && action.kind === "take" ? `Taken: ${label}` : label}
      aria-pressed={pressed}
      tabIndex={inRow ? -1 : undefined}
      onClick={onClick}
      onDblClick={(event) => event.stopPropagation()}
      onMouseDown={(event) => inRow && event.preventDefault()}
      onPointerEnter={look(true)}
      onPointerLeave={look(false)}
      onFocus={look(true)}
      onBlur={look(false)}
    >
      {(!inRow || action.kind !== "take" || pressed) && <Icon name={icon} />}
      {inRow ? action.kind === "take" && (pressed ? "Taken" : "Take") : label}
    </button>
  );
}

interface ChoicesProps {
  readonly selection: Selection;
  readonly state?: State;
  /** Such as " These 3". */
  readonly what?: string;
  readonly inRow?: boolean;
}

/** Accept, reject and reset, as far as there is a side to write to. */
export function Choices({ selection, state, what = "", inRow }: ChoicesProps): JSX.Element | null {
  const { mode } = useContext(Deciding);
  if (mode === "read") return null;
  const choice = (kind: "accept" | "reject" | "reset", icon: string, verb: string, pressed?: boolean): JSX.Element => (
    <Choice action={{ kind, selection }} icon={icon} label={verb + what} pressed={state && pressed} inRow={inRow} />
  );
  return (
    <>
      {state !== "unresolved" && choice("reset", "debug-restart", mode === "revert" ? "Restore" : "Reset")}
      {mode === "apply" && choice("accept", "check", "Accept", state === "accepted")}
      {choice(
        "reject",
        mode === "revert" ? "discard" : "close",
        mode === "revert" ? "Revert" : "Reject",
        state === "rejected",
      )}
    </>
  );
}

export function Consequences({
  intent,
  preview,
}: {
  readonly intent: Intent | undefined;
  readonly preview: Preview | undefined;
}): JSX.Element {
  const told = (verb: string, { count, sentences }: Preview["accepted"]): JSX.Element | false =>
    count > 0 && (
      <>
        <b>{`${intent?.label ?? ""} also ${verb}:`}</b>
        <ul>
          {sentences.map((one) => (
            <li>{one}</li>
          ))}
          {count > sentences.length && <li>and {count - sentences.length} more</li>}
        </ul>
      </>
    );
  return (
    <div class="consequences" role="status" aria-label="Consequences">
      {intent && preview && told("accepts", preview.accepted)}
      {intent && preview && told("rejects", preview.rejected)}
    </div>
  );
}
