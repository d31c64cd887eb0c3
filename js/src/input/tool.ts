/** What the pointer and the keyboard can be given to do. */
import type { Point } from "../geometry/isometry.ts";

export interface Pointer {
  /** CSS pixels from the picture's top left corner, before any CSS transform. */
  pixel: Point;
  /** The point of the view's disk, or null beyond the rim. */
  disk: Point | null;
  /** The same point in the patch's coordinates. */
  point: Point | null;
  /** The patch cell there, or -1. */
  cell: number;
  shift: boolean;
  alt: boolean;
}

/** One drag, from press to release. */
export interface Gesture {
  move(pointer: Pointer): void;
  end?(): void;
  /** Called in place of `end` when the drag is called off. */
  cancel?(): void;
}

export interface Tool {
  label: string;
  /** SVG path data on a 20 by 20 grid. */
  icon: string;
  cursor?: string;
  /** A drag has started at `pointer`. Without a gesture it moves the camera. */
  drag?(pointer: Pointer): Gesture | null;
  click?(pointer: Pointer): void;
  doubleClick?(pointer: Pointer): void;
}

/** Something draggable that comes before the active tool. */
export interface Handle {
  hit(pointer: Pointer): boolean;
  drag(pointer: Pointer): Gesture;
}
