import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Action, Detail, Summary, Version, VersionRow } from "../../server/src/protocol";
import { Choice, Choices } from "./choice";
import { act, send } from "./host";
import { ChangeIcon, TypeIcon } from "./icons";
import { VERSION_NAMES, VersionLine } from "./list";
import { Lines } from "./result";
import { TakeInScope } from "./sides";
import { Icon } from "./toolkit";
import { columnNames } from "./trees";

export function correctMatch({ correction, element: key }: Detail): void {
  if (correction === "match") send({ type: "pickMatch", key });
  if (correction === "unmatch") act({ kind: "unmatch", key });
}

interface Props {
  readonly detail: Detail | null | undefined;
  readonly summary: Summary;
}

/** The selected element's properties in each version, and what can be decided about it. */
export function DetailPane({ detail, summary }: Props): JSX.Element {
  if (!detail) {
    return (
      <section class="detail" aria-label="Details">
        <p class="faint">Select a difference or an element to see its properties.</p>
      </section>
    );
  }
  const { difference, conflict, change, correction } = detail;
  const kind = difference?.change ?? change?.row.change?.change;
  const names = columnNames(summary);
  const columns: readonly Version[] = summary.threeWay ? ["base", "ours", "theirs"] : ["ours", "theirs"];
  const isOld = (version: Version): boolean => version === columns[0];
  const key = (conflict ?? difference ?? change?.row)?.key ?? detail.element;
  return (
    <section class="detail" aria-label="Details" tabIndex={0}>
      <header>
        {kind ? (
          <ChangeIcon change={kind} />
        ) : conflict ? (
          <Icon name={conflict.outcome === "open" ? "warning" : "pass"} />
        ) : (
          <TypeIcon type={detail.type} />
        )}
        <h2>{difference?.sentence ?? change?.row.label ?? conflict?.title ?? `${detail.type} ${detail.label}`}</h2>
        {difference && (
          <span class="actions">
            <Choices selection={{ ids: [difference.id] }} state={difference.state} />
          </span>
        )}
        {change && (
          <span class="actions">
            <Choices selection={{ ids: change.differences }} state={change.row.change?.state} />
          </span>
        )}
      </header>
      {conflict?.versions.map((row) => (
        <div class={`version ${row.chosen ? "chosen" : ""}`}>
          {row.version === "typed" ? (
            <Typed key={`${row.conflict} ${row.text}`} row={row} />
          ) : (
            <VersionLine row={row} />
          )}
        </div>
      ))}
      {detail.choice && <p class="faint">{detail.choice}</p>}
      {!!detail.scopes?.length && summary.mode !== "read" && <TakeInScope scopes={detail.scopes} />}
      {detail.lines && (
        <div class="result lines">
          <Lines lines={detail.lines} />
        </div>
      )}
      {!!detail.contents?.length && (
        <ul class="contents" aria-label="What is in it">
          {detail.contents.map(({ depth, title, values }) => (
            <li style={{ marginLeft: `${depth}em` }}>
              {title} <span class="faint">{values}</span>
            </li>
          ))}
        </ul>
      )}
      {detail.folded && (
        <ul>
          {detail.folded.map((sentence) => (
            <li>{sentence}</li>
          ))}
        </ul>
      )}
      {detail.properties.length > 0 && (
        <table>
          <thead>
            <tr>
              <th scope="col">Property</th>
              {columns.map((version) => (
                <th scope="col">
                  {names[version]}
                  {detail.versions.includes(version) && (
                    <button
                      type="button"
                      class="choice bare"
                      title="Go to Source"
                      aria-label={`Go to Source: ${names[version]}`}
                      onClick={() => send({ type: "source", key, version })}
                    >
                      <Icon name="go-to-file" />
                    </button>
                  )}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {detail.properties.map(({ name, label, changed, values }) => (
              <tr class={changed ? "changed" : ""}>
                <th scope="row" title={name}>
                  {label}
                </th>
                {columns.map((version) => (
                  <td
                    class={detail.versions.includes(version) ? "" : "empty"}
                    title={values[version]?.map(({ text }) => text).join("")}
                  >
                    {values[version]?.map(({ text, changed: isMarked }) =>
                      !isMarked ? (
                        breakable(text)
                      ) : isOld(version) ? (
                        <del>{breakable(text)}</del>
                      ) : (
                        <ins>{breakable(text)}</ins>
                      ),
                    )}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
      <footer>
        <span class="faint">{breakable([detail.path, ...detail.reasons].filter(Boolean).join(" · "))}</span>
        {correction && (
          <button type="button" class="link" onClick={() => correctMatch(detail)}>
            {correction === "match" ? "This is the same element as…" : "These are not the same element"}
          </button>
        )}
      </footer>
    </section>
  );
}

/** A long id or path may wrap after a sign in it, but never within a word. */
function breakable(text: string): (string | JSX.Element)[] {
  return text.split(/(?<=\S[/\\._#:,=])(?=\S)/).flatMap((part, at) => (at ? [<wbr />, part] : [part]));
}

function Typed({ row: { conflict, text, chosen } }: { readonly row: VersionRow }): JSX.Element {
  const [typed, setTyped] = useState(text);
  const action: Action = { kind: "type", conflict, text: typed };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    act(action);
  };
  return (
    <>
      <span class="name">{VERSION_NAMES.typed}</span>
      <textarea
        rows={Math.min(6, typed.split("\n").length)}
        aria-label="Another value"
        value={typed}
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      <span class="actions">
        <Choice action={action} icon="edit" label="Use This" pressed={chosen && typed === text} />
      </span>
    </>
  );
}
