// The versions of one picture, beside or under each other, as gives them more room.
import type { JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { boundsOfAll, boxAround, type Drawing, type Panel, type Pictures } from "../../../server/src/protocol";
import { useAnswer } from "../host";
import { Message } from "../message";
import { Button, Icon } from "../toolkit";
import { scaleToFit, useCamera, type Size } from "./camera";
import { GridPanel } from "./grid";
import { ScenePanel, ZOOM_STEP } from "./scene";

interface Props {
  readonly shown: NonNullable<Pictures["shown"]>;
  /** The panels to show, with their names. */
  readonly names: readonly (readonly [Panel, string])[];
  readonly isOpen: boolean;
  readonly size: Size;
  readonly revision: object;
  readonly onPick: (key: string) => void;
}

/** The height of a panel's title, as in the style sheet. */
const TITLE = 20;

export function Panels({ shown, names, isOpen, size, revision, onPick }: Props): JSX.Element {
  const { id, comparison, marks, selected } = shown;
  const useDrawing = (panel: Panel): ReturnType<typeof useAnswer<"drawing">> =>
    useAnswer(
      "drawing",
      names.some(([one]) => one === panel) ? { picture: id, panel } : undefined,
      panel === "result" ? revision : comparison,
    );
  const answers = {
    ours: useDrawing("ours"),
    theirs: useDrawing("theirs"),
    result: useDrawing("result"),
    base: useDrawing("base"),
  };
  const drawings = names.map(([panel]): Drawing | undefined => answers[panel].result ?? undefined);
  const bounds = boundsOfAll(drawings) ?? { x: 0, y: 0, width: 1, height: 1 };
  const beside = { width: size.width / names.length, height: size.height - TITLE };
  const under = { width: size.width, height: size.height / names.length - TITLE };
  const isGrid = drawings.some((drawing) => drawing?.kind === "grid");
  const isStacked = isGrid ? beside.width < 600 : scaleToFit(bounds, under) > 1.3 * scaleToFit(bounds, beside);
  const each = isStacked ? under : beside;

  const spots = drawings.flatMap((drawing) => (drawing?.kind === "scene" ? drawing.spots : []));
  const all = useMemo(() => Object.values(marks).flatMap((some) => Object.entries(some)), [marks]);
  const telling = all.find(([, { kind }]) => kind !== "layout") ?? all[0];
  const boxes = spots.flatMap((spot) =>
    (selected.length ? selected.includes(spot.id) : spot.id === telling?.[0]) ? [spot] : [],
  );
  const figures = boxes.filter(({ kind }) => kind !== "line");
  const steering = useCamera(bounds, each, boxAround((figures.length ? figures : boxes).map(({ box }) => box)));
  const [isUnfolded, unfold] = useState(false);
  const marked = useMemo(() => new Set(all.map(([one]) => one)), [all]);

  const body = (panel: Panel, name: string): JSX.Element => {
    const { result: drawing, error } = answers[panel];
    const marking = { name, marks: marks[panel], selected, onPick };
    if (error !== undefined) return <Message icon="error" text={error} />;
    if (drawing === undefined) return <Message text="Drawing…" />;
    if (drawing === null) return <Message icon="circle-slash" text="This version does not have it." />;
    if (drawing.kind === "grid")
      return (
        <GridPanel {...marking} grid={drawing} marked={isUnfolded ? undefined : marked} onUnfold={() => unfold(true)} />
      );
    return <ScenePanel {...marking} scene={drawing} size={each} steering={steering} />;
  };
  const tool = (icon: string, label: string, onClick: () => void): JSX.Element => (
    <Button appearance="icon" label={label} onClick={onClick}>
      <Icon name={icon} />
    </Button>
  );
  return (
    <div class={`panels ${isStacked ? "stacked" : ""}`}>
      {names.map(([panel, name]) => (
        <div key={panel} class={`panel ${panel}`}>
          <h3 class="text">
            {name}
            {panel === "result" && isOpen && <small>, with ours where a conflict is open</small>}
          </h3>
          {body(panel, name)}
        </div>
      ))}
      {!isGrid && (
        <div class="zoom">
          {tool("zoom-in", "Zoom In", () => steering.zoom(ZOOM_STEP))}
          {tool("zoom-out", "Zoom Out", () => steering.zoom(1 / ZOOM_STEP))}
          {tool("screen-full", "Show All", steering.showAll)}
        </div>
      )}
    </div>
  );
}
