import "@vscode/codicons/dist/codicon.css";
import "./style.css";
import { render, type JSX } from "preact";
import type { ViewState } from "../../server/src/protocol";
import { listen, run } from "./host";
import { Review } from "./review";
import { Button, Icon, Spinner } from "./toolkit";

function View({ state }: { readonly state: ViewState }): JSX.Element {
  if (state.phase === "ready") return <Review state={state} />;
  return state.phase === "loading" ? (
    <div class="message" role="status">
      <Spinner />
      <p>Comparing the models…</p>
      <Button onClick={() => run("cancel")}>Cancel</Button>
    </div>
  ) : (
    <div class="message" role="alert">
      <Icon name="error" />
      <p>{state.message}</p>
      <Button onClick={() => run("compareAgain")}>Compare Again</Button>
    </div>
  );
}

listen((state) => render(<View state={state} />, document.body));
