import type {
  Action,
  FromView,
  Params,
  Result,
  ToView,
  ViewCommand,
  ViewRequestName,
  ViewState,
} from "../../server/src/protocol";

/** What the view keeps while its tab is hidden. */
export interface Kept {
  readonly offset: number;
  readonly selected: number;
}

declare function acquireVsCodeApi(): {
  postMessage(message: FromView): void;
  getState(): Kept | undefined;
  setState(state: Kept): void;
};

const api = acquireVsCodeApi();
const waiting = new Map<number, (result: Result<ViewRequestName> | undefined) => void>();
let asked = 0;

export function listen(onState: (state: ViewState) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToView>) => {
    if (data.type === "state") return onState(data.state);
    waiting.get(data.number)?.(data.result);
    waiting.delete(data.number);
  });
  api.postMessage({ type: "ready" });
}

/** Undefined if the request failed. */
export function ask<Name extends ViewRequestName>(name: Name, params: Params<Name>): Promise<Result<Name> | undefined> {
  return new Promise((resolve) => {
    waiting.set(++asked, (result) => resolve(result as Result<Name> | undefined));
    api.postMessage({ type: "request", number: asked, name, params });
  });
}

export function act(action: Action): void {
  api.postMessage({ type: "act", action });
}

export function run(command: ViewCommand): void {
  api.postMessage({ type: "command", command });
}

export function kept(): Kept {
  return api.getState() ?? { offset: 0, selected: -1 };
}

export function keep(part: Partial<Kept>): void {
  api.setState({ ...kept(), ...part });
}
