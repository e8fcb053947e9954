import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type {
  Action,
  FromView,
  Gesture,
  ListOptions,
  Params,
  Result,
  ToView,
  ViewCommand,
  ViewRequestName,
  ViewState,
} from "../../server/src/protocol";

export type Tab = "Trees" | "Diagram" | "Result";

/** What the view keeps while its tab is hidden. */
export interface Kept {
  readonly list: ListOptions;
  readonly listOffset: number;
  readonly listCursor: number;
  readonly treesOffset: number;
  readonly treesCursor: number;
  /** Undefined until it is known whether the models have a changed diagram to open on. */
  readonly tab?: Tab;
  readonly showsBase: boolean;
  /** In per cent: the list's share of the view, and the share of the tabs in what is left. */
  readonly listShare: number;
  readonly tabsShare: number;
  /** The share of the list, where the details are under it. */
  readonly rowsShare: number;
}

const INITIAL: Kept = {
  list: { groupBy: "change", hide: ["ignored"], search: "" },
  listOffset: 0,
  listCursor: 0,
  treesOffset: 0,
  treesCursor: 0,
  showsBase: false,
  listShare: 38,
  tabsShare: 62,
  rowsShare: 55,
};

declare function acquireVsCodeApi(): {
  postMessage(message: FromView): void;
  getState(): Kept | undefined;
  setState(state: Kept): void;
};

const api = acquireVsCodeApi();
const waiting = new Map<number, (answer: Answer<ViewRequestName>) => void>();
const gestureListeners = new Set<(gesture: Gesture) => void>();
const actionListeners = new Set<(action: Action) => void>();
let asked = 0;
let ahead: { readonly params: string; readonly answer: Promise<Answer<"rows">> } | undefined;

/** Rows are asked for in blocks, so that scrolling a little asks for nothing. */
export const BLOCK = 50;
export const FIRST_ROWS = { start: 0, end: 2 * BLOCK };

export interface Answer<Name extends ViewRequestName> {
  readonly result?: Result<Name> | undefined;
  readonly error?: string | undefined;
}

export function listen(onState: (state: ViewState) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToView>) => {
    if (data.type === "state") {
      if (data.state.phase === "failed") ahead = undefined;
      if (data.state.phase === "loading") ahead ??= askAhead();
      return onState(data.state);
    }
    if (data.type === "gesture") return gestureListeners.forEach((listener) => listener(data.gesture));
    waiting.get(data.number)?.(data);
    waiting.delete(data.number);
  });
  send({ type: "ready" });
}

/** The list's first rows are asked for during the comparison, so that the request is answered as soon as that ends. */
function askAhead(): NonNullable<typeof ahead> {
  const { list, listOffset, listCursor } = kept();
  const params = { pane: list, ...FIRST_ROWS };
  const partial = listOffset === 0 && listCursor < BLOCK;
  return { params: JSON.stringify(params), answer: answerTo("rows", { ...params, partial }) };
}

export function send(message: FromView): void {
  api.postMessage(message);
}

function answerTo<Name extends ViewRequestName>(name: Name, params: Params<Name>): Promise<Answer<Name>> {
  const early = name === "rows" ? ahead : undefined;
  if (early) ahead = undefined;
  if (early?.params === JSON.stringify(params)) return early.answer as Promise<Answer<Name>>;
  return new Promise((resolve) => {
    waiting.set(++asked, (answer) => resolve(answer));
    send({ type: "request", number: asked, name, params });
  });
}

/** Undefined if the request failed. */
export async function ask<Name extends ViewRequestName>(
  name: Name,
  params: Params<Name>,
): Promise<Result<Name> | undefined> {
  return (await answerTo(name, params)).result;
}

/**
 * The latest answer to a request, which is made again whenever its parameters or `revision` change.
 * One is under way at a time, so that holding a key down builds no queue.
 */
export function useAnswer<Name extends ViewRequestName>(
  name: Name,
  params: Params<Name> | undefined,
  revision: unknown,
): Answer<Name> {
  const [answer, setAnswer] = useState<Answer<Name>>({});
  const flight = useRef<{ busy: boolean; next?: Params<Name> | undefined }>({ busy: false }).current;
  useLayoutEffect(() => {
    flight.next = params;
    if (!params) setAnswer({});
    const pump = async (): Promise<void> => {
      flight.busy = true;
      for (let wanted = flight.next; wanted; wanted = flight.next) {
        flight.next = undefined;
        setAnswer(await answerTo(name, wanted));
      }
      flight.busy = false;
    };
    if (!flight.busy) void pump();
  }, [JSON.stringify(params), revision]);
  return answer;
}

function useListener<Listener>(listeners: Set<Listener>, listener: Listener): void {
  useLayoutEffect(() => {
    listeners.add(listener);
    return () => void listeners.delete(listener);
  });
}

export function useGestures(handlers: Partial<Record<Gesture, () => unknown>>): void {
  useListener(gestureListeners, (gesture) => void handlers[gesture]?.());
}

export function useActions(listener: (action: Action) => void): void {
  useListener(actionListeners, listener);
}

export function act(action: Action): void {
  send({ type: "act", action });
  for (const listener of actionListeners) listener(action);
}

export function run(command: ViewCommand): void {
  send({ type: "command", command });
}

export function kept(): Kept {
  return { ...INITIAL, ...api.getState() };
}

export function keep(part: Partial<Kept>): void {
  api.setState({ ...kept(), ...part });
}

export function useKept<Name extends keyof Kept>(name: Name): [Kept[Name], (value: Kept[Name]) => void] {
  const [value, setValue] = useState(kept()[name]);
  return [value, (next) => (keep({ [name]: next }), setValue(next))];
}
