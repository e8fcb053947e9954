import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Diagram, Point } from "../../../server/src/protocol";
import { useAnswer } from "../host";
import { Message } from "../message";
import { Button, Icon } from "../toolkit";
import { arrange, type Box, type Drawing } from "./layout";
import { EdgeShape, NodeShape, SIGNS, type Picking } from "./shapes";

export interface DiagramProps extends Picking {
  readonly revision: object;
}

interface Camera extends Point {
  readonly scale: number;
}

const ZOOM_STEP = 1.25;
/** Smaller than this, text cannot be read, so a large picture opens on its first change rather than whole. */
const LEGIBLE = 0.55;
const PAN_STEP = 40;

export function DiagramPane({ revision, selected, onPick }: DiagramProps): JSX.Element {
  const [chosen, setChosen] = useState<{ view: string; key: string | undefined }>();
  const shown = useRef<Diagram>(undefined);
  const keysIn = ({ nodes, edges }: Diagram): string[] =>
    [...nodes, ...nodes.flatMap(({ members }) => members), ...edges].map(({ key }) => key);
  const stays = shown.current && keysIn(shown.current).includes(selected ?? "") ? shown.current.view : undefined;
  const view = chosen && chosen.key === selected ? chosen.view : stays;
  const { result, error } = useAnswer("diagram", view === undefined ? { key: selected } : { view }, revision);
  shown.current = result;
  const drawing = useMemo(() => (result?.nodes.length ? arrange(result) : undefined), [JSON.stringify(result)]);
  if (error !== undefined) return <Message icon="error" text={error} />;
  if (!result) return <Message text="Drawing…" />;
  if (result.views.length === 0)
    return (
      <Message
        icon="info"
        text="No class has changed, and the model has no diagram that can be drawn. The trees show every difference."
      />
    );
  return (
    <div class="diagram">
      <div class="legend">
        <select
          aria-label="Diagram"
          value={result.view}
          onChange={({ currentTarget }) => setChosen({ view: currentTarget.value, key: selected })}
        >
          {result.views.map(({ id, label }) => (
            <option value={id}>{label}</option>
          ))}
        </select>
        {(["added", "deleted", "changed", "layout", "conflict"] as const).map((mark) => (
          <span class={`part ${mark}`}>
            <b>{SIGNS[mark]}</b> {mark}
          </span>
        ))}
      </div>
      {drawing ? (
        <Canvas key={result.view} drawing={drawing} picking={{ selected, onPick }} />
      ) : (
        <Message icon="info" text="This diagram is empty. Choose another above." />
      )}
    </div>
  );
}

/** Dragging and the arrow keys pan; the wheel, + and - zoom; 0 shows all. */
function Canvas({ drawing, picking }: { readonly drawing: Drawing; readonly picking: Picking }): JSX.Element {
  const canvas = useRef<SVGSVGElement>(null);
  const [camera, setCamera] = useState<Camera>({ x: 0, y: 0, scale: 1 });
  const size = (): DOMRect => canvas.current?.getBoundingClientRect() ?? new DOMRect();
  const centred = (box: Box, scale: number): Camera => ({
    scale,
    x: size().width / 2 - (box.x + box.width / 2) * scale,
    y: size().height / 2 - (box.y + box.height / 2) * scale,
  });
  const whole = (): Camera =>
    centred(drawing.bounds, Math.min(1.2, size().width / drawing.bounds.width, size().height / drawing.bounds.height));
  const pan = (dx: number, dy: number): void => setCamera((old) => ({ ...old, x: old.x + dx, y: old.y + dy }));
  const zoom = (factor: number, at: Point = { x: size().width / 2, y: size().height / 2 }): void =>
    setCamera((old) => {
      const scale = Math.max(0.02, Math.min(4, old.scale * factor));
      return { scale, x: at.x - ((at.x - old.x) * scale) / old.scale, y: at.y - ((at.y - old.y) * scale) / old.scale };
    });
  const edgeAt = drawing.edges.find(({ key }) => key === picking.selected)?.labelAt;
  const selectedBox =
    drawing.nodes.find((node) => [node, ...node.members].some(({ key }) => key === picking.selected))?.box ??
    (edgeAt && { ...edgeAt, width: 1, height: 1 });
  /** As near to a box as the picture's edges allow. */
  const showing = (box: Box, scale: number): Camera => {
    const [wanted, middle, { bounds }] = [centred(box, scale), centred(drawing.bounds, scale), drawing];
    const within = (axis: "x" | "y", extent: "width" | "height"): number => {
      const slack = Math.max(0, bounds[extent] * scale - size()[extent]) / 2;
      return Math.max(middle[axis] - slack, Math.min(middle[axis] + slack, wanted[axis]));
    };
    return { scale, x: within("x", "width"), y: within("y", "height") };
  };
  const isStarted = useRef(false);
  useLayoutEffect(() => {
    const focus = selectedBox ?? drawing.nodes.find(({ mark }) => mark !== "same")?.box;
    if (!isStarted.current) setCamera(whole().scale < LEGIBLE && focus ? showing(focus, 0.8) : whole());
    else if (selectedBox) {
      const [x, y] = [camera.x + selectedBox.x * camera.scale, camera.y + selectedBox.y * camera.scale];
      const isInSight =
        x + selectedBox.width * camera.scale > 0 &&
        y + selectedBox.height * camera.scale > 0 &&
        x < size().width &&
        y < size().height;
      if (!isInSight) setCamera(showing(selectedBox, camera.scale));
    }
    isStarted.current = true;
  }, [picking.selected]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const keys: Record<string, (() => void) | undefined> = {
      ArrowLeft: () => pan(PAN_STEP, 0),
      ArrowRight: () => pan(-PAN_STEP, 0),
      ArrowUp: () => pan(0, PAN_STEP),
      ArrowDown: () => pan(0, -PAN_STEP),
      "+": () => zoom(ZOOM_STEP),
      "=": () => zoom(ZOOM_STEP),
      "-": () => zoom(1 / ZOOM_STEP),
      "0": () => setCamera(whole()),
    };
    if (!event.ctrlKey && !event.metaKey) keys[event.key]?.();
  };
  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 400), { x: event.clientX - size().left, y: event.clientY - size().top });
  };
  const tool = (icon: string, label: string, onClick: () => void): JSX.Element => (
    <Button appearance="icon" label={label} onClick={onClick}>
      <Icon name={icon} />
    </Button>
  );
  const shapes = useMemo(() => {
    const nodes = drawing.nodes.map((node) => <NodeShape node={node} picking={picking} />);
    const edges = drawing.edges.map((edge) => <EdgeShape edge={edge} picking={picking} />);
    // A line must not cross a class's text, nor hide behind a pool or a group.
    return drawing.nodes[0]?.isClass ? [...edges, ...nodes] : [...nodes, ...edges];
  }, [drawing, picking]);
  return (
    <div class="canvas" role="group" aria-label="Diagram of the changes" tabIndex={0} onKeyDown={onKeyDown}>
      <svg
        ref={canvas}
        onWheel={onWheel}
        onPointerMove={({ buttons, movementX, movementY }) => buttons === 1 && pan(movementX, movementY)}
      >
        <g class="camera" transform={`translate(${camera.x} ${camera.y}) scale(${camera.scale})`}>
          {shapes}
        </g>
      </svg>
      <div class="zoom">
        {tool("zoom-in", "Zoom In", () => zoom(ZOOM_STEP))}
        {tool("zoom-out", "Zoom Out", () => zoom(1 / ZOOM_STEP))}
        {tool("screen-full", "Show All", () => setCamera(whole()))}
      </div>
    </div>
  );
}
