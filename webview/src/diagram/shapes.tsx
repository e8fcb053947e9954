import type { ComponentChildren, JSX } from "preact";
import type { Part, Point } from "../../../server/src/protocol";
import { CHARACTER_WIDTH, HEAD_HEIGHT, LINE_HEIGHT, MAX_CHARACTERS, type Drawing } from "./layout";

export const SIGNS = { same: "", added: "+", deleted: "−", changed: "~", layout: "↔", conflict: "!" };

export interface Picking {
  readonly selected: string | undefined;
  readonly onPick: (key: string) => void;
}

/** Only what differs is a stop for the keyboard. */
function Pickable({
  part,
  picking,
  kind,
  children,
}: {
  readonly part: Part;
  readonly picking: Picking;
  readonly kind: string;
  readonly children: ComponentChildren;
}): JSX.Element {
  const { key, mark, label } = part;
  const pick = (): void => picking.onPick(key);
  const access = mark !== "same" && ({ role: "button", tabindex: 0 } as const);
  return (
    <g
      class={`part ${kind} ${mark} ${key === picking.selected ? "selected" : ""}`}
      {...access}
      onClick={pick}
      onKeyDown={(event) => ["Enter", " "].includes(event.key) && pick()}
    >
      <title>{mark === "same" ? label : `${label || kind}, ${mark}`}</title>
      {children}
    </g>
  );
}

export function NodeShape({
  node,
  picking,
}: {
  readonly node: Drawing["nodes"][number];
  readonly picking: Picking;
}): JSX.Element {
  const {
    box: { x, y, width, height },
    outline,
    isClass,
    members,
    label,
    mark,
  } = node;
  const [cx, cy] = [x + width / 2, y + height / 2];
  // A small shape has its name below it, and one that holds others has it on top.
  const isSmall = !isClass && width < 60;
  const lines = isClass
    ? [shortened(label)]
    : wrapped(label, isSmall ? 110 : width - 8, isSmall || height > 110 ? 2 : Math.max(1, Math.floor(height / 14)));
  const top = isSmall ? y + height + 10 : isClass || height > 110 ? y + HEAD_HEIGHT / 2 : cy - (lines.length - 1) * 7;
  return (
    <>
      <Pickable part={node} picking={picking} kind="node">
        {outline === "circle" ? (
          <ellipse class="outline" cx={cx} cy={cy} rx={width / 2} ry={height / 2} />
        ) : outline === "diamond" ? (
          <path class="outline" d={`M${cx} ${y}L${x + width} ${cy}L${cx} ${y + height}L${x} ${cy}Z`} />
        ) : (
          <rect class="outline" x={x} y={y} width={width} height={height} rx={outline ? 10 : 2} />
        )}
        {members.length > 0 && <path class="rule" d={`M${x} ${y + HEAD_HEIGHT}h${width}`} />}
        {lines.map((line, at) => (
          <text class={isClass ? "name" : ""} x={cx} y={top + at * 14} text-anchor="middle">
            {line}
          </text>
        ))}
        <Badge mark={mark} at={{ x: x + width, y }} />
      </Pickable>
      {members.map((member, at) => (
        <Pickable part={member} picking={picking} kind="member">
          <rect x={x + 2} y={y + HEAD_HEIGHT + 4 + at * LINE_HEIGHT} width={width - 4} height={LINE_HEIGHT} />
          <text x={x + 6} y={y + HEAD_HEIGHT + 4 + (at + 0.5) * LINE_HEIGHT}>
            {SIGNS[member.mark]}
          </text>
          <text class="label" x={x + 18} y={y + HEAD_HEIGHT + 4 + (at + 0.5) * LINE_HEIGHT}>
            {shortened(member.label)}
          </text>
        </Pickable>
      ))}
    </>
  );
}

export function EdgeShape({
  edge,
  picking,
}: {
  readonly edge: Drawing["edges"][number];
  readonly picking: Picking;
}): JSX.Element {
  const { points, labelAt, label, inherits, mark } = edge;
  const [before = labelAt, tip = labelAt] = points.slice(-2);
  const route = points.map(({ x, y }) => `${x},${y}`).join(" ");
  const angle = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  const text = `${mark === "layout" ? "" : SIGNS[mark]} ${shortened(label)}`.trim();
  const middle = points[points.length >> 1] ?? labelAt;
  return (
    <Pickable part={edge} picking={picking} kind="edge">
      <polyline class="reach" points={route} />
      <polyline class="route" points={route} />
      <path
        class={inherits ? "head hollow" : "head"}
        d={inherits ? "M0 0L-11 -6V6Z" : "M0 0L-8 -4V4Z"}
        transform={`translate(${tip.x} ${tip.y}) rotate(${angle})`}
      />
      {text && (
        <text x={inherits ? middle.x + 8 : labelAt.x} y={inherits ? middle.y : labelAt.y} text-anchor="middle">
          {text}
        </text>
      )}
    </Pickable>
  );
}

function Badge({ mark, at }: { readonly mark: Part["mark"]; readonly at: Point }): JSX.Element | null {
  return mark === "same" ? null : (
    <g class="badge" transform={`translate(${at.x} ${at.y})`}>
      <circle r="8" />
      <text text-anchor="middle">{SIGNS[mark]}</text>
    </g>
  );
}

function shortened(text: string, most = MAX_CHARACTERS): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

function wrapped(text: string, width: number, mostLines: number): string[] {
  const most = Math.max(4, Math.floor(width / (CHARACTER_WIDTH - 0.6)));
  const lines: string[] = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const last = lines.at(-1);
    if (last !== undefined && (last.length + word.length < most || lines.length === mostLines))
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines.map((line) => shortened(line, most));
}
