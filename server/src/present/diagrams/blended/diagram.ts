// The `diagram` request: one picture that blends all versions. It is kept for other clients; the view uses `pictures`.
import type { Diagram, Params } from "../../../protocol";
import { Review } from "../../rows/review";
import { classPictures } from "./classes";
import { viewPictures } from "./views";

export function diagramOf(review: Review, { view, key }: Params<"diagram">): Diagram {
  const isDrawable = Object.values(review.comparison.sides).some(({ root }) =>
    root.children.some(({ file }) => file?.formats.some(({ diagram }) => diagram)),
  );
  const pictures = isDrawable ? [...classPictures(review), ...viewPictures(review)] : [];
  const element = key === undefined ? undefined : review.subjectsOf(key)?.element;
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
