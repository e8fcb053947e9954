// The only module that knows @vscode/webview-ui-toolkit, which is archived upstream.
import { provideVSCodeDesignSystem, vsCodeButton, vsCodeProgressRing } from "@vscode/webview-ui-toolkit";
import { h, type ComponentChildren, type JSX } from "preact";

provideVSCodeDesignSystem().register(vsCodeButton(), vsCodeProgressRing());

interface ButtonProps {
  readonly appearance?: "primary" | "secondary" | "icon";
  readonly label?: string;
  readonly title?: string;
  readonly disabled?: boolean;
  readonly onClick: () => void;
  readonly children: ComponentChildren;
}

export function Button({
  appearance = "secondary",
  label,
  title = label,
  disabled,
  onClick,
  children,
}: ButtonProps): JSX.Element {
  const props: Record<string, unknown> = {
    appearance,
    title,
    disabled,
    "aria-label": label,
    onClick: () => disabled || onClick(),
  };
  return h("vscode-button", props, children);
}

export function Spinner(): JSX.Element {
  return h("vscode-progress-ring", { "aria-hidden": "true" });
}

export function Icon({ name }: { readonly name: string }): JSX.Element {
  return <span class={`codicon codicon-${name}`} aria-hidden="true" />;
}
