// Draws BPMN with bpmn-js, whose licence wants its mark to stay visible. The panel's camera steers it.
import Viewer from "bpmn-js/lib/Viewer";
import type Canvas from "diagram-js/lib/core/Canvas";
import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Box } from "../../../server/src/protocol";

export interface BpmnProps {
  readonly xml: string;
  readonly diagram: string | undefined;
  readonly box: Box;
  readonly onDrawn: (isDrawn: boolean) => void;
}

export function BpmnPaper({ xml, diagram, box, onDrawn }: BpmnProps): JSX.Element {
  const container = useRef<HTMLDivElement>(null);
  const [viewer, setViewer] = useState<Viewer>();
  // The old picture stays until the new one is ready.
  useLayoutEffect(() => {
    const next = new Viewer({ canvas: { deferUpdate: false } });
    let isWanted = true;
    next.importXML(xml, diagram).then(
      () => (isWanted ? setViewer(next) : next.destroy()),
      () => (next.destroy(), isWanted && setViewer(undefined)),
    );
    return () => void (isWanted = false);
  }, [xml, diagram]);
  useLayoutEffect(() => {
    if (container.current) viewer?.attachTo(container.current);
    container.current?.querySelector(".djs-container > svg")?.setAttribute("tabindex", "-1");
    onDrawn(viewer !== undefined);
    return () => viewer?.destroy();
  }, [viewer]);
  useLayoutEffect(() => {
    const canvas = viewer?.get<Canvas>("canvas");
    canvas?.resized();
    if (canvas?.getSize().width) canvas.viewbox(box);
  }, [viewer, box.x, box.y, box.width, box.height]);
  return <div class="bpmn" ref={container} />;
}
