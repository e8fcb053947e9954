import type { Diagram, Params } from "../../protocol";
import { Scene } from "../scene";
import { classPictures } from "./classes";
import { viewPictures } from "./views";

export function diagramOf(scene: Scene, { view, key }: Params<"diagram">): Diagram {
  const isDrawable = Object.values(scene.comparison.sides).some(({ root }) =>
    root.children.some(({ file }) => file?.formats.some(({ diagram }) => diagram)),
  );
  const pictures = isDrawable ? [...classPictures(scene), ...viewPictures(scene)] : [];
  const element = key === undefined ? undefined : scene.subjectsOf(key)?.element;
  const picture =
    pictures.find(({ id }) => id === view) ?? pictures.find((one) => element && one.shows(element)) ?? pictures[0];
  return {
    views: pictures.map(({ id, label }) => ({ id, label })),
    view: picture?.id,
    nodes: [],
    edges: [],
    ...picture?.draw(),
  };
}
