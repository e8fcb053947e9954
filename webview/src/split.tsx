import type { ComponentChild, JSX, TargetedPointerEvent } from "preact";
import { useKept } from "./host";

const [LEAST, MOST, STEP] = [15, 85, 5];

interface Props {
  readonly name: "listShare" | "tabsShare" | "rowsShare";
  readonly label: string;
  readonly isStacked: boolean;
  readonly children: readonly [ComponentChild, ComponentChild];
}

/** Two panes with a sash between them, which the pointer and the arrow keys move. Without a second, the first has all the room. */
export function Split({ name, label, isStacked, children: [first, second] }: Props): JSX.Element {
  const [share, setShare] = useKept(name);
  const set = (wanted: number): void => setShare(Math.round(Math.max(LEAST, Math.min(MOST, wanted)) * 10) / 10);
  const drag = ({ currentTarget: sash, pointerId, clientX, clientY }: TargetedPointerEvent<HTMLDivElement>): void => {
    const box = sash.parentElement?.getBoundingClientRect();
    if (box && sash.hasPointerCapture(pointerId))
      set(100 * (isStacked ? (clientY - box.top) / box.height : (clientX - box.left) / box.width));
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: -STEP, ArrowUp: -STEP, ArrowRight: STEP, ArrowDown: STEP }[event.key];
    if (step) set(share + step);
  };
  return (
    <div class={`split ${isStacked ? "stacked" : ""}`}>
      <div class="pane" style={{ flex: `${share} 1 0` }}>
        {first}
      </div>
      {second && (
        <div
          class="sash"
          role="separator"
          tabIndex={0}
          aria-label={label}
          aria-orientation={isStacked ? "horizontal" : "vertical"}
          aria-valuenow={Math.round(share)}
          aria-valuemin={LEAST}
          aria-valuemax={MOST}
          onPointerDown={(event) => (event.preventDefault(), event.currentTarget.setPointerCapture(event.pointerId))}
          onPointerMove={drag}
          onKeyDown={onKeyDown}
        />
      )}
      {second && (
        <div class="pane" style={{ flex: `${100 - share} 1 0` }}>
          {second}
        </div>
      )}
    </div>
  );
}
