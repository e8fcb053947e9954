import type { JSX } from "preact";
import type { ElementRow, Row, Summary, Version } from "../../server/src/protocol";
import { Choices } from "./choice";
import { TypeIcon } from "./icons";
import { VERSION_NAMES } from "./list";
import { Scroller, Twisty } from "./scroller";
import { Icon } from "./toolkit";
import { ROW_HEIGHT, type VirtualRows } from "./virtual";

const SIGNS = { same: "", added: "+", deleted: "−", changed: "~", moved: "→", absent: "" };
const GUTTER = 28;

interface Props {
  readonly rows: VirtualRows;
  readonly summary: Summary;
  readonly showsBase: boolean;
  readonly onPick: (index: number) => void;
}

export function columnNames({ threeWay, resolves }: Summary): Readonly<Record<Version, string>> {
  return threeWay || resolves ? VERSION_NAMES : { base: "Base", ours: "Old", theirs: "New" };
}

/** The versions side by side, row for row. */
export function Trees({ rows, summary, showsBase, onPick }: Props): JSX.Element {
  const versions: readonly Version[] = showsBase ? ["base", "ours", "theirs"] : ["ours", "theirs"];
  const names = columnNames(summary);
  const gutter = <span class="gutter" />;
  const spokenOf = (row: Row): string => {
    if (row.kind !== "element") return "";
    const marks = versions.map((version) => `${names[version]}: ${row[version]?.mark ?? "absent"}`);
    return [...marks, ...(row.conflicting ? ["in conflict"] : [])].join(", ");
  };
  const cell = (row: ElementRow, version: Version): JSX.Element => {
    const content = row[version];
    return (
      <>
        {version === "theirs" && gutter}
        <div class={`cell ${content?.mark ?? "empty"}`} title={content && `${content.type} ${content.label}`}>
          {content && (
            <>
              <span class="sign" aria-hidden="true">
                {SIGNS[content.mark]}
              </span>
              <Twisty expanded={content.mark === "absent" ? undefined : row.expanded} />
              <TypeIcon type={content.type} />
              <span class="text">
                <span class="label">{content.nameless ? content.type : content.label}</span>{" "}
                <span class="faint">
                  {content.nameless ? content.label : content.type === "file" ? "" : content.type}
                </span>
              </span>
              {row.conflicting && version !== "base" && <Icon name="warning" />}
            </>
          )}
          {version === "theirs" && row.differences > 0 && (
            <span class="actions">
              <Choices
                selection={{ subtree: row.key }}
                what={row.differences > 1 ? ` These ${row.differences}` : " This"}
                inRow
              />
            </span>
          )}
        </div>
      </>
    );
  };
  const render = (row: Row): JSX.Element | false =>
    row.kind === "element" ? (
      <>{versions.map((version) => cell(row, version))}</>
    ) : (
      row.kind === "fold" && (
        <>
          <Icon name="unfold" />
          <span class="text">{row.count} unchanged</span>
        </>
      )
    );
  return (
    <div class="aligned" style={{ "--columns": versions.length, "--gutter": `${GUTTER}px` }}>
      <div class="sides">
        {versions.map((version) => (
          <>
            {version === "theirs" && gutter}
            <div class="text">
              <b>{names[version]}</b> {version !== "base" && summary.labels[version]}
            </div>
          </>
        ))}
      </div>
      <Scroller rows={rows} label="Models side by side" onPick={onPick} spokenOf={spokenOf} render={render}>
        <Connectors rows={rows} />
      </Scroller>
    </div>
  );
}

/** A curve from each moved element's place on the left to its place on the right. */
function Connectors({ rows }: { readonly rows: VirtualRows }): JSX.Element {
  const first = rows.visible[0]?.index ?? 0;
  const height = rows.visible.length * ROW_HEIGHT;
  // An end that is far out of sight is drawn just beyond the edge, so that the curve keeps a slope.
  const y = (index: number): number => Math.max(-height, Math.min(2 * height, (index - first + 0.5) * ROW_HEIGHT));
  const curves = rows.visible.flatMap(({ row, index }) =>
    row.kind === "element"
      ? row.links.map((link) => {
          const [left, right] = row.ours?.mark === "moved" ? [y(index), y(link)] : [y(link), y(index)];
          return `M0 ${left}C${GUTTER * 0.7} ${left} ${GUTTER * 0.3} ${right} ${GUTTER} ${right}`;
        })
      : [],
  );
  return (
    <svg
      class="connectors"
      aria-hidden="true"
      width={GUTTER}
      height={height}
      style={{ top: `${first * ROW_HEIGHT}px` }}
    >
      {[...new Set(curves)].map((curve) => (
        <path d={curve} />
      ))}
    </svg>
  );
}
