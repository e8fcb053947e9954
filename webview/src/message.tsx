import type { ComponentChildren, JSX } from "preact";
import { Icon, Spinner } from "./toolkit";

interface Props {
  /** Without one, it shows that work is going on. */
  readonly icon?: string;
  readonly text: string;
  readonly children?: ComponentChildren;
}

export function Message({ icon, text, children }: Props): JSX.Element {
  return (
    <div class="message" role={icon === "error" ? "alert" : "status"}>
      {icon === undefined ? <Spinner /> : <Icon name={icon} />}
      <p>{text}</p>
      {children}
    </div>
  );
}
