// The parts of a reference that each name an element, such as `Object` and `Mass` in `Object.Mass`.
import { present } from "../base/collections";
import type { Reference } from "../checks/references";
import { slotSpan, spanOf } from "../checks/spans";
import { findName } from "../model/keys";
import { ScopedNames } from "../model/references/scoped-names";
import { isRoot, type ModelNode } from "../model/types";
import type { Span } from "../syntax/span";
import type { Linker } from "./linker";

/** The span is in the text of the reference's file. */
export interface Mention extends Span {
  readonly target: ModelNode;
  /** Whether the text is the target's name, which an id or a position is not. */
  readonly isName: boolean;
}

export class Mentions {
  private readonly names: ScopedNames;

  constructor(private readonly linker: Linker) {
    this.names = new ScopedNames(linker.surroundings.nodeOf);
  }

  /** The names in it, and last the whole, if that leads anywhere. */
  in(reference: Reference): Mention[] {
    const { node, slot, value } = reference;
    const isScoped = value.form === "name";
    const parts = isScoped ? this.names.valueOf(node, slot, value.text)?.parts : undefined;
    const target = parts?.at(-1)?.target ?? this.linker.nodeOf(node, value);
    if (!target) return [];
    const whole = isScoped && value.text === slot.text ? slotSpan(node, slot) : spanOf(reference);
    const written = present(node.file).document.text.slice(whole.start, whole.end);
    const names = parts ? inWritten(parts, value.text, written) : namesAlong(target, written);
    return [
      ...names.map((name) => ({ ...name, start: whole.start + name.start, end: whole.start + name.end, isName: true })),
      ...(names.some((name) => name.target === target) ? [] : [{ ...whole, target, isName: false }]),
    ];
  }
}

type Name = Omit<Mention, "isName">;

/** Entities before a name put it further on in the file than in the value. */
function inWritten(parts: readonly Name[], value: string, written: string): Name[] {
  let from = 0;
  return parts.flatMap(({ start, end, target }) => {
    const at = written.indexOf(value.slice(start, end), Math.max(from, start));
    from = at + end - start;
    return at < 0 ? [] : [{ start: at, end: from, target }];
  });
}

/** In a path or a dotted name, the steps that are the names of the target and of the elements around it. */
function namesAlong(target: ModelNode, written: string): Name[] {
  const isPath = written.includes("/");
  if (!isPath && (written.includes("#") || !written.includes("."))) return [];
  const start = written.indexOf("#") + 1;
  const all = [...written.slice(start).matchAll(isPath ? /(?<=\/)[^/@%.]+(?=[./]|$)|(?<==')[^']+(?=')/g : /[^.]+/g)];
  let steps = isPath ? all : all.filter((_, at) => at % 2 === 1);
  const names: Name[] = [];
  for (let node: ModelNode | undefined = target; node?.kind === "element"; node = node.parent) {
    const name = findName(node)?.slot.text;
    const at = isPath && isRoot(node) ? -1 : steps.findLastIndex(([step]) => step === name);
    const step = steps[at];
    if (!step) continue;
    names.unshift({ start: start + step.index, end: start + step.index + step[0].length, target: node });
    steps = steps.slice(0, at);
  }
  return names;
}
