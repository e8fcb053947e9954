// One version of a diagram: the picture as on paper, and over it the marks that can be clicked.
import { h, type FunctionComponent, type JSX, type TargetedWheelEvent } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { MARK_SIGNS, type Box, type Mark, type Scene, type Spot } from "../../../server/src/protocol";
import type { BpmnProps } from "./bpmn";
import { viewBoxOf, type Size, type Steering } from "./camera";

export interface Marking {
  readonly marks: Readonly<Record<string, Mark>>;
  /** The ids of what shows the selected row. */
  readonly selected: readonly string[];
  readonly onPick: (key: string) => void;
}

interface Props extends Marking {
  readonly name: string;
  readonly scene: Scene;
  readonly size: Size;
  readonly steering: Steering;
}

export const ZOOM_STEP = 1.25;
const PAN_STEP = 40;
/** A pointer that has moved further than this was dragging, not clicking. */
const CLICK_SLACK = 4;

/** Dragging and the arrow keys pan; the wheel, + and - zoom; 0 shows all. */
export function ScenePanel({ name, scene, size, steering, marks, selected, onPick }: Props): JSX.Element {
  const { camera, pan, zoom, showAll } = steering;
  const box = viewBoxOf(camera, size);
  const dragged = useRef(0);
  const onKeyDown = (event: KeyboardEvent): void => {
    const keys: Record<string, (() => void) | undefined> = {
      ArrowLeft: () => pan(PAN_STEP, 0),
      ArrowRight: () => pan(-PAN_STEP, 0),
      ArrowUp: () => pan(0, PAN_STEP),
      ArrowDown: () => pan(0, -PAN_STEP),
      "+": () => zoom(ZOOM_STEP),
      "=": () => zoom(ZOOM_STEP),
      "-": () => zoom(1 / ZOOM_STEP),
      "0": showAll,
    };
    if (!event.ctrlKey && !event.metaKey) keys[event.key]?.();
  };
  const onWheel = (event: TargetedWheelEvent<HTMLDivElement>): void => {
    event.preventDefault();
    const { left, top, width, height } = event.currentTarget.getBoundingClientRect();
    zoom(Math.exp(-event.deltaY / 400), { x: event.clientX - left - width / 2, y: event.clientY - top - height / 2 });
  };
  const onPointerMove = ({ buttons, movementX, movementY }: PointerEvent): void => {
    if (buttons !== 1) return;
    dragged.current += Math.hypot(movementX, movementY);
    pan(movementX, movementY);
  };
  const spots = useMemo(() => {
    const pick = (key: string, byPointer: boolean): void =>
      void ((byPointer && dragged.current > CLICK_SLACK) || onPick(key));
    // A figure lies over those that hold it, and a line over all.
    return scene.spots
      .filter(({ id }) => id in marks)
      .sort(
        (a, b) =>
          Number(a.kind === "line") - Number(b.kind === "line") ||
          b.box.width * b.box.height - a.box.width * a.box.height,
      )
      .map((spot) => (
        <Marked
          key={spot.id}
          spot={spot}
          mark={marks[spot.id] as Mark}
          isSelected={selected.includes(spot.id)}
          pick={pick}
        />
      ));
  }, [scene, marks, selected]);
  return (
    <div
      class="canvas"
      role="group"
      aria-label={name}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onWheel={onWheel}
      onPointerMove={onPointerMove}
      onPointerDown={() => (dragged.current = 0)}
    >
      <Paper scene={scene} box={box} />
      <svg class="marks" viewBox={textOf(box)}>
        {spots}
      </svg>
    </div>
  );
}

const textOf = ({ x, y, width, height }: Box): string => `${x} ${y} ${width} ${height}`;

/** Our own strokes stand in for bpmn-js while that loads, and where it cannot read the model. */
function Paper({ scene, box }: { readonly scene: Scene; readonly box: Box }): JSX.Element {
  const [viewer, setViewer] = useState<{ BpmnPaper: FunctionComponent<BpmnProps> }>();
  const [isDrawn, setDrawn] = useState(false);
  useEffect(() => void (scene.bpmn && import("./bpmn").then(setViewer, () => undefined)), [Boolean(scene.bpmn)]);
  const strokes = useMemo(
    () => <g>{scene.strokes.map(({ tag, attributes, text }) => h(tag, attributes, text))}</g>,
    [scene],
  );
  return (
    <div class="paper">
      {!(isDrawn && scene.bpmn) && (
        <svg viewBox={textOf(box)} aria-hidden="true">
          {strokes}
        </svg>
      )}
      {viewer && scene.bpmn && <viewer.BpmnPaper {...scene.bpmn} box={box} onDrawn={setDrawn} />}
    </div>
  );
}

interface MarkedProps {
  readonly spot: Spot;
  readonly mark: Mark;
  readonly isSelected: boolean;
  readonly pick: (key: string, byPointer: boolean) => void;
}

function Marked({
  spot: { kind, name, outline, badge, absent },
  mark,
  isSelected,
  pick,
}: MarkedProps): JSX.Element | null {
  if (absent && mark.kind !== "deleted" && mark.kind !== "conflict") return null;
  return (
    <g
      class={`mark ${kind} ${mark.kind} ${mark.state} ${absent ? "absent" : ""} ${isSelected ? "selected" : ""}`}
      role="button"
      tabindex={0}
      onClick={() => pick(mark.key, true)}
      onKeyDown={({ key }) => ["Enter", " "].includes(key) && pick(mark.key, false)}
    >
      <title>{`${name || kind}, ${mark.kind}`}</title>
      <path class="reach" d={outline} />
      <path class="outline" d={outline} />
      <g class="badge" transform={`translate(${badge.x} ${badge.y})`}>
        <circle r="8" />
        <text text-anchor="middle">{MARK_SIGNS[mark.kind]}</text>
      </g>
    </g>
  );
}
