import { render, type JSX } from "preact";
import type { ViewState } from "../../server/src/protocol";
import { listen, run } from "./host";
import { Message } from "./message";
import { Review } from "./review";
import { Button } from "./toolkit";
import "@vscode/codicons/dist/codicon.css";
import "./styles/diagram.css";
import "./styles/frame.css";
import "./styles/panes.css";
import "./styles/rows.css";

function View({ state }: { readonly state: ViewState }): JSX.Element {
  if (state.phase === "ready") return <Review state={state} />;
  return state.phase === "loading" ? (
    <Message text="Comparing the models…">
      <Button onClick={() => run("cancel")}>Cancel</Button>
    </Message>
  ) : (
    <Message icon="error" text={state.message}>
      <p class="faint">The comparison starts again by itself when a file changes.</p>
      <Button onClick={() => run("compareAgain")}>Compare Again</Button>
    </Message>
  );
}

// The icons load while the models are compared.
void document.fonts.load("16px codicon");
listen((state) => render(<View state={state} />, document.body));
