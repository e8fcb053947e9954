// The one camera through which all panels look at their pictures.
import { useLayoutEffect, useState } from "preact/hooks";
import type { Box, Point } from "../../../server/src/protocol";

/** `x` and `y` are the point of the picture that is in the middle of a panel. */
export interface Camera extends Point {
  readonly scale: number;
}

export type Size = Pick<Box, "width" | "height">;

export interface Steering {
  readonly camera: Camera;
  readonly pan: (dx: number, dy: number) => void;
  /** `at` counts from the middle of the panel. */
  readonly zoom: (factor: number, at?: Point) => void;
  readonly showAll: () => void;
}

/** Smaller than this, text cannot be read, so a large picture opens on what is selected or changed. */
const LEGIBLE = 0.6;

export function scaleToFit(box: Size, size: Size): number {
  return Math.min(1.2, size.width / box.width, size.height / box.height);
}

function around(box: Box, scale: number): Camera {
  return { x: box.x + box.width / 2, y: box.y + box.height / 2, scale };
}

/** As near to a box as the picture's edges allow. */
function showing(box: Box, bounds: Box, size: Size, scale: number): Camera {
  const [wanted, middle] = [around(box, scale), around(bounds, scale)];
  const within = (axis: "x" | "y", extent: keyof Size): number => {
    const slack = Math.max(0, bounds[extent] - size[extent] / scale) / 2;
    return Math.max(middle[axis] - slack, Math.min(middle[axis] + slack, wanted[axis]));
  };
  return { scale, x: within("x", "width"), y: within("y", "height") };
}

function isInSight(box: Box, { x, y, scale }: Camera, size: Size): boolean {
  const centre = around(box, scale);
  const fits = (offset: number, extent: keyof Size): boolean =>
    2 * Math.abs(offset) + Math.min(box[extent], size[extent] / scale / 2) <= size[extent] / scale;
  return fits(centre.x - x, "width") && fits(centre.y - y, "height");
}

/** Until the user steers, it fits the picture to the panel, whatever size that gets. A new `focus` is brought into sight. */
export function useCamera(bounds: Box, size: Size, focus: Box | undefined): Steering {
  const [chosen, choose] = useState<Camera | "all">();
  const [start, setStart] = useState(focus);
  const whole = around(bounds, Math.max(0.01, scaleToFit(bounds, size)));
  const near =
    start && whole.scale < LEGIBLE
      ? showing(start, bounds, size, Math.max(LEGIBLE / 2, Math.min(0.75, scaleToFit(start, size) * 0.9)))
      : whole;
  const camera = chosen === "all" ? whole : (chosen ?? near);
  useLayoutEffect(() => {
    if (!focus || (start && isInSight(focus, camera, size))) return;
    if (typeof chosen === "object") choose(showing(focus, bounds, size, camera.scale));
    setStart(focus);
  }, [JSON.stringify(focus)]);
  const steer = (next: (old: Camera) => Camera): void => choose((old) => next(typeof old === "object" ? old : camera));
  return {
    camera,
    pan: (dx, dy) => steer(({ x, y, scale }) => ({ x: x - dx / scale, y: y - dy / scale, scale })),
    zoom: (factor, at = { x: 0, y: 0 }) =>
      steer((old) => {
        const scale = Math.max(0.01, Math.min(4, old.scale * factor));
        const shift = 1 / old.scale - 1 / scale;
        return { x: old.x + at.x * shift, y: old.y + at.y * shift, scale };
      }),
    showAll: () => choose("all"),
  };
}

export function viewBoxOf({ x, y, scale }: Camera, size: Size): Box {
  const [width, height] = [size.width / scale, size.height / scale];
  return { x: x - width / 2, y: y - height / 2, width, height };
}
