import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type {
  Action,
  Cell,
  ConflictRow,
  DifferenceRow,
  ElementRow,
  Preview,
  Row,
  VersionRow,
} from "../../server/src/protocol";
import { act, ask } from "./host";
import { Icon } from "./toolkit";
import { ROW_HEIGHT, type Tree } from "./tree";

const CHANGE_ICONS = { add: "diff-added", delete: "diff-removed", change: "diff-modified", move: "diff-renamed" };
const MARK_SIGNS = { same: "", added: "+", deleted: "−", changed: "~", moved: "→", absent: "" };
const VERSION_NAMES = { base: "Base", ours: "Ours", theirs: "Theirs", typed: "Other" };
const OUTCOMES = {
  open: "",
  ours: "Took ours",
  theirs: "Took theirs",
  typed: "Took your value",
  neither: "Took neither",
};

export function RowView({
  row,
  index,
  tree,
}: {
  readonly row: Row;
  readonly index: number;
  readonly tree: Tree;
}): JSX.Element {
  const expanded = row.kind === "element" ? row.expanded : row.kind === "fold" ? false : undefined;
  const state =
    row.kind === "difference"
      ? row.state
      : row.kind === "conflict"
        ? row.outcome
        : row.kind === "version" && row.chosen
          ? "chosen"
          : "";
  const onClick = (): void => {
    tree.select(index);
    if (expanded !== undefined) tree.toggle(row.key);
  };
  return (
    <div
      id={`row${index}`}
      class={`row ${row.kind} ${state}`}
      style={{ top: `${index * ROW_HEIGHT}px`, "--depth": row.depth }}
      role="treeitem"
      aria-level={row.depth + 1}
      aria-expanded={expanded}
      aria-selected={index === tree.selected}
      onClick={onClick}
    >
      {row.kind === "element" && <Element row={row} />}
      {row.kind === "difference" && <Difference row={row} />}
      {row.kind === "conflict" && <Conflict row={row} />}
      {row.kind === "version" && <Version row={row} />}
      {row.kind === "fold" && (
        <>
          <Icon name="unfold" />
          <span class="text">{row.count} unchanged elements</span>
        </>
      )}
    </div>
  );
}

function Element({ row }: { readonly row: ElementRow }): JSX.Element {
  const cell = (content: Cell | undefined, extra?: ComponentChildren): JSX.Element => (
    <div
      class={`cell ${content?.mark ?? "empty"}`}
      title={content && [`${content.type} ${content.label}`, row.reason].filter(Boolean).join("\n")}
    >
      {content && (
        <>
          <span class="sign" role="img" aria-label={content.mark}>
            {MARK_SIGNS[content.mark]}
          </span>
          <Icon name={row.expanded === undefined ? "blank" : row.expanded ? "chevron-down" : "chevron-right"} />
          <span class="text">
            <span class="label">{content.label}</span> <span class="type">{content.type}</span>
          </span>
        </>
      )}
      {extra}
    </div>
  );
  const selection = { subtree: row.key };
  const subtree = (row.differences > 1 || (row.differences > 0 && !row.expanded)) && (
    <span class="actions subtree">
      <Choice action={{ kind: "accept", selection }} icon="check-all" label={`Accept these ${row.differences}`} />
      <Choice action={{ kind: "reject", selection }} icon="close" label={`Reject these ${row.differences}`} />
      <span class="count" title="Differences in this element">
        {row.differences}
      </span>
    </span>
  );
  return (
    <>
      {cell(row.ours)}
      {cell(row.theirs, subtree)}
    </>
  );
}

function Difference({ row }: { readonly row: DifferenceRow }): JSX.Element {
  const selection = { ids: [row.id] };
  const values =
    row.change === "change" ? `\n\nBefore: ${row.old ?? "(not set)"}\n\nAfter: ${row.new ?? "(not set)"}` : "";
  const tags = [row.side, row.category !== "content" && row.category, row.conflicting && "conflict"];
  return (
    <>
      <span class={row.change}>
        <Icon name={CHANGE_ICONS[row.change]} />
      </span>
      <span class="text sentence" title={row.sentence + values}>
        {row.sentence}
      </span>
      {tags.map((tag) => tag && <span class={`tag ${tag}`}>{tag}</span>)}
      <span class="actions">
        <Choice action={{ kind: "accept", selection }} icon="check" label="Accept" pressed={row.state === "accepted"} />
        <Choice action={{ kind: "reject", selection }} icon="close" label="Reject" pressed={row.state === "rejected"} />
      </span>
    </>
  );
}

function Conflict({ row }: { readonly row: ConflictRow }): JSX.Element {
  return (
    <>
      <Icon name={row.outcome === "open" ? "warning" : "pass"} />
      <span class="text" title={row.title}>
        {row.title}
      </span>
      <span class="actions outcome">{OUTCOMES[row.outcome]}</span>
    </>
  );
}

function Version({ row }: { readonly row: VersionRow }): JSX.Element {
  const { version, conflict, text, chosen } = row;
  const [typed, setTyped] = useState<string>();
  const typing: Action = { kind: "type", conflict, text: typed ?? text };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== "Enter" || event.shiftKey) return;
    event.preventDefault();
    act(typing);
  };
  return (
    <>
      <span class="name">{VERSION_NAMES[version]}</span>
      {version === "typed" ? (
        <textarea
          rows={1}
          aria-label="Another value"
          value={typed ?? text}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          onKeyDown={onKeyDown}
        />
      ) : (
        <span class="text" title={text}>
          {text}
        </span>
      )}
      <span class="actions">
        {version === "typed" && (
          <Choice action={typing} icon="edit" label="Use this" pressed={chosen && typing.text === text} />
        )}
        {(version === "ours" || version === "theirs") && (
          <Choice
            action={{ kind: "take", conflict, side: version }}
            icon="check"
            label={`Take ${version}`}
            pressed={chosen}
          />
        )}
      </span>
    </>
  );
}

interface ChoiceProps {
  readonly action: Action;
  readonly icon: string;
  readonly label: string;
  readonly pressed?: boolean;
}

/** A button that decides. Its tooltip says what else that would decide. */
function Choice({ action, icon, label, pressed }: ChoiceProps): JSX.Element {
  const [preview, setPreview] = useState<Preview>();
  const lookAhead = (): void => void ask("preview", { action }).then(setPreview);
  const told = (verb: string, { count, sentences }: Preview["accepted"]): string[] =>
    count
      ? [
          `\nAlso ${verb}:`,
          ...sentences.map((one) => `• ${one}`),
          ...(count > sentences.length ? [`and ${count - sentences.length} more`] : []),
        ]
      : [];
  const title = [
    label,
    ...(preview ? [...told("accepts", preview.accepted), ...told("rejects", preview.rejected)] : []),
  ].join("\n");
  const onClick = (event: MouseEvent): void => {
    event.stopPropagation();
    act(action);
  };
  return (
    <button
      type="button"
      class={`choice ${action.kind}`}
      title={title}
      aria-label={label}
      aria-pressed={pressed}
      onClick={onClick}
      onPointerEnter={lookAhead}
      onFocus={lookAhead}
    >
      <Icon name={icon} />
      {label}
    </button>
  );
}
