import type { JSX, RefObject } from "preact";
import type { Filter, ListOptions, Rows, Summary } from "../../server/src/protocol";
import { Icon } from "./toolkit";

const FILTERS: Readonly<Record<Filter, string>> = {
  layout: "Layout",
  order: "Order only",
  stamp: "Stamps",
  pseudo: "Same on both sides",
  decided: "Decided",
  ignored: "Ignored",
};
const GROUPINGS = ["change", "element", "kind", "side", "file"] as const;

interface Props {
  readonly options: ListOptions;
  readonly counts: Rows["counts"];
  readonly summary: Summary;
  readonly search: RefObject<HTMLInputElement | null>;
  readonly onChange: (options: ListOptions) => void;
  /** The user has left the search for the rows. */
  readonly onDone: () => void;
}

/** Search, grouping and filters for the list. What they hide is always counted. */
export function Finder({ options, counts, summary, search, onChange, onDone }: Props): JSX.Element {
  const { hide } = options;
  const filters = (Object.keys(FILTERS) as Filter[]).filter(
    (filter) => counts?.[filter] || (filter === "decided" && summary.mode !== "read"),
  );
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === "Escape") onChange({ ...options, search: "" });
    if (!["Escape", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    onDone();
  };
  return (
    <div class="finder">
      <input
        type="text"
        ref={search}
        aria-label="Search by name"
        placeholder="Search by name"
        value={options.search}
        onInput={({ currentTarget }) => onChange({ ...options, search: currentTarget.value })}
        onKeyDown={onKeyDown}
      />
      <select
        aria-label="Group by"
        value={options.groupBy}
        onChange={({ currentTarget }) =>
          onChange({ ...options, groupBy: currentTarget.value as ListOptions["groupBy"] })
        }
      >
        {GROUPINGS.filter((one) => one !== "side" || summary.threeWay).map((one) => (
          <option value={one}>By {one}</option>
        ))}
      </select>
      <div class="filters" role="group" aria-label="Filters">
        {filters.map((filter) => {
          const isShown = !hide.includes(filter);
          const toggle = (): void =>
            onChange({ ...options, hide: isShown ? [...hide, filter] : hide.filter((one) => one !== filter) });
          return (
            <button
              type="button"
              class="chip"
              role="checkbox"
              aria-checked={isShown}
              title={isShown ? "Hide these" : "Show these"}
              onClick={toggle}
            >
              <Icon name={isShown ? "eye" : "eye-closed"} />
              {FILTERS[filter]} {counts?.[filter] ?? 0}
            </button>
          );
        })}
        <span class="hidden-count" role="status">
          {counts?.hidden ? `${counts.hidden} hidden` : ""}
        </span>
      </div>
    </div>
  );
}
