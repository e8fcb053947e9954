import type { JSX } from "preact";
import type { DiffLine } from "../../server/src/protocol";
import { useAnswer } from "./host";
import { Message } from "./message";
import { Icon } from "./toolkit";

const LINE_CLASSES = { "+": "added", "-": "deleted", " ": "", "…": "gap" };

export function Lines({ lines }: { readonly lines: readonly DiffLine[] }): JSX.Element {
  return (
    <>
      {lines.map(({ sign, number, text }) => (
        <div class={`line ${LINE_CLASSES[sign]}`}>
          <span class="number">{number}</span>
          <span class="sign">{sign}</span>
          <span>{text}</span>
        </div>
      ))}
    </>
  );
}

/** What saving would change in the text, and what would then be wrong with the model. */
export function ResultPane({ revision }: { readonly revision: object }): JSX.Element {
  const { result, error } = useAnswer("result", {}, revision);
  if (error !== undefined) return <Message icon="error" text={`${error}. Undo or reset the last decision.`} />;
  if (!result) return <Message text="Making the result…" />;
  if (result.files.length === 0)
    return (
      <Message icon="info" text="The result is what the file holds now. Decide a difference to see what changes." />
    );
  return (
    <div class="result" tabIndex={0} role="region" aria-label="The result as a text diff">
      {result.problems.map((problem) => (
        <p class="problem">
          <Icon name="error" /> In the result, {problem}.
        </p>
      ))}
      {result.files.map(({ title, lines }) => (
        <>
          <h2>{title}</h2>
          <Lines lines={lines} />
        </>
      ))}
      {result.omitted > 0 && <p class="faint">{result.omitted} more lines are not shown.</p>}
    </div>
  );
}
