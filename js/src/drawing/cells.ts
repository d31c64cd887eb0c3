/**
 * Rasterises geodesic polygons. On the hyperboloid an edge is a plane, and its unit normal times a
 * pixel's lift is the pixel's distance from the edge, in pixels. That one number gives exact arcs
 * in every projection, the anti-aliasing, the line, and how many pixels can be skipped.
 */
import { apply, type Isometry, squared } from "../geometry/isometry.ts";
import type { Polygons } from "../geometry/polygons.ts";
import type { CellMap } from "./cellmap.ts";
import type { Grid } from "./grid.ts";

export interface LineStyle {
  /** Half the widest line, in pixels. */
  halfWidth: number;
  /** Half the width of a line as a share of its cell's inradius, where that is thinner. */
  taper: number;
}

// A cell narrower than this many pixels is a dot.
const DOT = 0.6;

/** The share of the plane that lines cover where cells are smaller than pixels. */
export const haze = (style: LineStyle) => Math.round(255 * Math.min(2 * style.taper, 1));

export class CellRasteriser {
  private readonly map: CellMap;
  private readonly grid: Grid;
  private readonly style: LineStyle;
  private readonly polygons: Polygons;
  /** Of the cell in hand: (t, x, y) a vertex and an edge, and its box in pixels. */
  private readonly corners: Float64Array;
  private readonly normals: Float64Array;
  private readonly rowTerms: Float64Array;
  private readonly box = new Float64Array(4);

  constructor(map: CellMap, grid: Grid, polygons: Polygons, style: LineStyle) {
    this.map = map;
    this.grid = grid;
    this.style = style;
    this.polygons = polygons;
    this.corners = new Float64Array(3 * polygons.sides);
    this.normals = new Float64Array(3 * polygons.sides);
    this.rowTerms = new Float64Array(polygons.sides);
  }

  draw(motion: Isometry): void {
    const { box, map } = this;
    for (let cell = 0; cell < this.polygons.count; cell++) {
      this.placeCorners(cell, motion);
      const size = Math.max(box[1] - box[0], box[3] - box[2]);
      if (box[1] < -size || box[0] > map.width + size) continue;
      if (box[3] < -size || box[2] > map.height + size) continue;
      if (size < DOT) this.dot(cell);
      else this.fill(cell, size, motion);
    }
  }

  private placeCorners(cell: number, motion: Isometry): void {
    const { box, corners, polygons } = this;
    box[0] = box[2] = Infinity;
    box[1] = box[3] = -Infinity;
    for (let k = 0; k < polygons.sides; k++) {
      const z = apply(motion, polygons.vertex(cell, k));
      corners[3 * k] = (1 + squared(z)) / 2;
      corners[3 * k + 1] = z.x;
      corners[3 * k + 2] = z.y;
      const { x, y } = this.grid.viewport.toPixel(z);
      if (x < box[0]) box[0] = x;
      if (x > box[1]) box[1] = x;
      if (y < box[2]) box[2] = y;
      if (y > box[3]) box[3] = y;
    }
  }

  private dot(cell: number): void {
    const { map, box } = this;
    const x = Math.floor((box[0] + box[1]) / 2);
    const y = Math.floor((box[2] + box[3]) / 2);
    if (x < 0 || y < 0 || x >= map.width || y >= map.height) return;
    const pixel = y * map.width + x;
    if (map.second[pixel] === 0) map.cover(pixel, cell, 126);
    map.ink[pixel] = Math.max(map.ink[pixel], haze(this.style));
  }

  private fill(cell: number, size: number, motion: Isometry): void {
    const { box, corners, normals, style } = this;
    const { sides } = this.polygons;
    const { conformal } = this.grid.viewport.projection;
    const center = apply(motion, this.polygons.center(cell));
    const centerT = (1 + squared(center)) / 2;
    let inradius = Infinity;
    let flatness = 1;
    for (let k = 0, a = 3 * sides - 3; k < sides; a = 3 * k++) {
      const b = 3 * k;
      const t = corners[a + 1] * corners[b + 2] - corners[a + 2] * corners[b + 1];
      const x = corners[a + 2] * corners[b] - corners[a] * corners[b + 2];
      const y = corners[a] * corners[b + 1] - corners[a + 1] * corners[b];
      const norm = Math.sqrt(Math.max(x * x + y * y - t * t, 0));
      // An edge of no length, as in a padded polygon, bounds nothing.
      const over = norm > 0 ? 1 / (conformal ? norm : Math.sqrt(x * x + y * y)) : NaN;
      normals[b] = t * over;
      normals[b + 1] = x * over;
      normals[b + 2] = y * over;
      if (!(norm > 0)) continue;
      inradius = Math.min(inradius, (t * centerT + x * center.x + y * center.y) / norm);
      // 1 / cosh(length), which bounds how far the edge bulges from its chord.
      const dot =
        corners[a] * corners[b] - corners[a + 1] * corners[b + 1] - corners[a + 2] * corners[b + 2];
      flatness = Math.min(flatness, ((1 - corners[a]) * (1 - corners[b])) / dot);
    }
    if (inradius === Infinity) return;
    const sinh = Math.max(inradius / (1 - centerT), 0);
    const taper = (style.taper * sinh) / Math.sqrt(1 + sinh * sinh);
    const halfTanh = Math.sqrt(Math.min((1 - flatness) / (1 + flatness), 1));
    const bulge = conformal ? (0.71 * size * halfTanh) / (1 + Math.sqrt(1 - halfTanh ** 2)) : 0;
    const reach = 0.5 + Math.min(style.halfWidth, style.taper * size);
    const margin = bulge + reach - 0.5;
    const top = Math.max(Math.floor(box[2] - margin), 0);
    const bottom = Math.min(Math.ceil(box[3] + margin), this.map.height);
    const left = Math.max(Math.floor(box[0] - margin), 0);
    const right = Math.min(Math.ceil(box[1] + margin), this.map.width);
    for (let y = top; y < bottom; y++) this.fillRow(cell, y, left | 0, right | 0, reach, taper);
  }

  private fillRow(
    cell: number,
    y: number,
    left: number,
    right: number,
    reach: number,
    taper: number,
  ) {
    const { map, normals, rowTerms } = this;
    const { columns, rows, starts, ends } = this.grid;
    const { first, firstShare, ink } = map;
    const sides = rowTerms.length;
    const widest = this.style.halfWidth;
    for (let k = 0; k < sides; k++) {
      rowTerms[k] =
        normals[3 * k] * rows[4 * y] +
        normals[3 * k + 1] * rows[4 * y + 1] +
        normals[3 * k + 2] * rows[4 * y + 2];
    }
    const rowScale = rows[4 * y + 3];
    const offset = y * map.width;
    const end = Math.min(right, ends[y]);
    for (let x = Math.max(left, starts[y]); x < end; ) {
      const t = columns[4 * x];
      const u = columns[4 * x + 1];
      const v = columns[4 * x + 2];
      let depth = 1e9;
      for (let k = 0; k < sides; k++) {
        const d =
          rowTerms[k] + normals[3 * k] * t + normals[3 * k + 1] * u + normals[3 * k + 2] * v;
        if (d < depth) depth = d;
      }
      const scale = Math.max(columns[4 * x + 3] + rowScale, 0.5);
      const away = Math.abs(depth);
      if (away < reach) {
        const pixel = offset + x++;
        if (depth > -0.5) map.cover(pixel, cell, depth < 0.5 ? (255 * depth + 128) | 0 : 255);
        const half = Math.min(widest, taper * scale);
        const line = (255 * (Math.min(away + 0.5, half) - Math.max(away - 0.5, -half))) | 0;
        if (line > ink[pixel]) ink[pixel] = line;
        continue;
      }
      // No edge is nearer than this, however the scale changes on the way.
      const clear = (away * scale) / (scale + away) - reach;
      const stop = clear > 1 ? Math.min(x + 1 + Math.floor(clear), end) : x + 1;
      if (depth > 0) {
        for (let pixel = offset + x; pixel < offset + stop; pixel++) {
          first[pixel] = cell + 1;
          firstShare[pixel] = 255;
        }
      }
      x = stop;
    }
  }
}
