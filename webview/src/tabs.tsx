import type { ComponentChildren, FunctionComponent, JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { DiagramProps } from "./diagram/pane";
import { useGestures, type Tab } from "./host";
import { Message } from "./message";

interface Props {
  readonly tabs: readonly Tab[];
  readonly tab: Tab | undefined;
  readonly onChange: (tab: Tab) => void;
  readonly tools: ComponentChildren;
  readonly children: ComponentChildren;
}

export function Tabs({ tabs, tab, onChange, tools, children }: Props): JSX.Element {
  const step = (by: number): Tab => tabs[(tabs.indexOf(tab ?? "Trees") + by + tabs.length) % tabs.length] ?? "Trees";
  useGestures({ nextTab: () => onChange(step(1)) });
  const onKeyDown = ({ key }: KeyboardEvent): void => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
    if (!by) return;
    onChange(step(by));
    document.getElementById(`tab${step(by)}`)?.focus();
  };
  return (
    <>
      <div class="tabbar">
        <div role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
          {tabs.map((one) => (
            <button
              type="button"
              role="tab"
              id={`tab${one}`}
              aria-selected={one === tab}
              tabIndex={one === tab ? 0 : -1}
              onClick={() => onChange(one)}
            >
              {one}
            </button>
          ))}
        </div>
        {tools}
      </div>
      <div class="pane" role="tabpanel" aria-labelledby={`tab${tab ?? "Trees"}`}>
        {children}
      </div>
    </>
  );
}

/** The pictures' code loads when the tab is first opened. */
export function LazyDiagram(props: DiagramProps): JSX.Element {
  const [loaded, setLoaded] = useState<{ DiagramPane?: FunctionComponent<DiagramProps> }>();
  useEffect(() => void import("./diagram/pane").then(setLoaded, () => setLoaded({})), []);
  if (loaded?.DiagramPane) return <loaded.DiagramPane {...props} />;
  return loaded ? (
    <Message icon="error" text="The diagram could not be loaded. Close the comparison and open it again." />
  ) : (
    <Message text="Drawing…" />
  );
}
