/** One view of a widget on the page, and the surface that plug-ins build on. */
import { element } from "./controls/dom.ts";
import { Panels } from "./controls/panels.ts";
import { Toolbar } from "./controls/toolbar.ts";
import { drawOverlays } from "./drawing/overlays.ts";
import { Pen } from "./drawing/pen.ts";
import { Picture, type Work } from "./drawing/picture.ts";
import { Sharpness } from "./drawing/sharpness.ts";
import { css, type Theme, themeFor, watchTheme } from "./drawing/theme.ts";
import { apply, type Isometry, inverse, type Point } from "./geometry/isometry.ts";
import { aspectOf, Viewport } from "./geometry/viewport.ts";
import { listenToKeys } from "./input/keyboard.ts";
import { listenToPointer } from "./input/pointer.ts";
import type { Handle, Pointer, Tool } from "./input/tool.ts";
import type { Session } from "./state/session.ts";

/** Adds one kind of widget's controls to a view; it cleans up when `view.signal` aborts. */
export type Plugin = (view: View) => void;

/** The detail of the "hw-painted" event that bubbles from a view after each frame. */
export interface Painted {
  work: Work;
  milliseconds: number;
}

export class View {
  readonly session: Session;
  /** Aborts when the view is removed. */
  readonly signal: AbortSignal;
  readonly root = element("div", "hw-view");
  readonly stage = element("div", "hw-stage");
  /** Room for a plug-in's own controls, under the picture. */
  readonly footer = element("div", "hw-footer");
  readonly toolbar = new Toolbar();
  readonly handles: Handle[] = [];
  /** Actions by lower-case key name, such as "n" or "ctrl+z". */
  readonly keys: Record<string, (event?: KeyboardEvent) => void> = {};
  tool!: Tool;
  /** What is under the resting pointer. */
  hovered: Pointer | null = null;

  private readonly picture = new Picture();
  private readonly overlay = element("canvas");
  private readonly panels = new Panels();
  private readonly overlays = new Set<(pen: Pen) => void>();
  private theme: Theme | null = null;
  private themeChoice = "";
  private width = 0;
  private hoverPixel: Point | null = null;
  private frame = 0;
  private readonly sharpness = new Sharpness(() => this.redraw());
  private camera: { motion: Isometry; zoom: number };

  constructor(session: Session, host: HTMLElement, signal: AbortSignal) {
    const { root, stage, panels } = this;
    this.session = session;
    this.signal = signal;
    this.camera = { motion: session.camera.motion, zoom: session.camera.zoom };
    stage.tabIndex = 0;
    stage.setAttribute("role", "application");
    stage.append(this.picture.canvas, this.overlay, panels.tooltip);
    root.append(
      this.toolbar.element,
      stage,
      panels.legend,
      this.footer,
      panels.caption,
      panels.error,
    );
    this.fit();
    host.append(root);

    const retheme = () => {
      this.themeChoice = "";
      this.redraw();
    };
    const resizing = new ResizeObserver(() => {
      this.width = stage.clientWidth;
      retheme();
    });
    resizing.observe(stage);
    // Fires as well when the pixel ratio changes with the browser's zoom.
    window.addEventListener("resize", () => this.redraw(), { signal });
    watchTheme(retheme, signal);
    session.subscribe(() => this.redraw(), signal);
    listenToPointer(this);
    listenToKeys(this);
    signal.addEventListener("abort", () => {
      resizing.disconnect();
      cancelAnimationFrame(this.frame);
      this.sharpness.close();
      root.remove();
    });
  }

  /** The viewport in CSS pixels. */
  get viewport(): Viewport {
    return this.viewportAt(1);
  }

  /** Adds a tool and its button. The first one added is active, or the one given `active`. */
  addTool(tool: Tool, active = !this.tool): void {
    if (active) this.tool = tool;
    this.toolbar.addButton("tools", {
      ...tool,
      pressed: () => this.tool === tool,
      run: () => {
        this.tool = tool;
        this.redraw();
      },
    });
  }

  /** Calls `draw` on every frame, until the function returned is called. */
  addOverlay(draw: (pen: Pen) => void): () => void {
    this.overlays.add(draw);
    return () => this.overlays.delete(draw);
  }

  /** Calls `listener` after each frame. */
  onPainted(listener: (painted: Painted) => void): void {
    const unwrap = (event: Event) => listener((event as CustomEvent<Painted>).detail);
    this.root.addEventListener("hw-painted", unwrap, { signal: this.signal });
  }

  /** Asks for a frame. */
  redraw(): void {
    if (!this.signal.aborted) this.frame ||= requestAnimationFrame(() => this.draw());
  }

  hover(pixel: Point | null): void {
    this.hoverPixel = pixel;
    this.redraw();
  }

  pointerAt(pixel: Point, shift = false, alt = false): Pointer {
    const { viewport, session } = this;
    const disk = viewport.toDisk(pixel);
    const point = disk && apply(inverse(session.camera.motion), disk);
    const share = { x: pixel.x / viewport.width, y: pixel.y / viewport.height };
    // Between a change of state and its frame, the cell map still shows the state before.
    const mapped = this.picture.shows(session) || session.patch.sites;
    const cell = !point
      ? -1
      : mapped
        ? this.picture.pick(share)
        : session.patch.polygons.find(point);
    return {
      pixel,
      disk,
      point,
      cell: cell < session.patch.polygons.count ? cell : -1,
      shift,
      alt,
    };
  }

  private viewportAt(ratio: number): Viewport {
    const { projection, windows, size } = this.session.options;
    const width = Math.round((this.width || size) * ratio);
    return new Viewport(projection, windows[projection], this.session.camera.zoom, width);
  }

  private fit(): void {
    const { size, windows, projection, summary } = this.session.options;
    this.root.style.width = `${size}px`;
    this.stage.style.aspectRatio = String(aspectOf(windows[projection]));
    const label = `${summary}. Arrow keys move, plus and minus zoom, Enter acts on the middle cell.`;
    if (this.stage.ariaLabel !== label) this.stage.ariaLabel = label;
  }

  private currentTheme(): Theme {
    const choice = this.session.options.theme;
    if (this.theme && choice === this.themeChoice) return this.theme;
    const theme = themeFor(this.root, choice);
    this.themeChoice = choice;
    this.root.dataset.theme = theme.name;
    for (const name of ["background", "text", "accent"] as const) {
      this.root.style.setProperty(`--hw-${name}`, css(theme[name]));
    }
    this.theme = theme;
    return theme;
  }

  private draw(): void {
    const start = performance.now();
    const { session, panels } = this;
    this.frame = 0;
    this.fit();
    this.toolbar.update();
    panels.update(session);
    if (!this.width) return;

    const theme = this.currentTheme();
    const { motion, zoom } = session.camera;
    if (motion !== this.camera.motion || zoom !== this.camera.zoom) this.sharpness.moved();
    this.camera = { motion, zoom };
    const ratio = this.sharpness.ratio(devicePixelRatio);
    const work = this.picture.draw(session, this.viewportAt(ratio), ratio, theme);
    const { viewport, hoverPixel } = this;
    const hovered = hoverPixel && this.pointerAt(hoverPixel);
    this.hovered = hovered;
    this.drawOverlay(viewport, theme);
    const share = hoverPixel && {
      x: hoverPixel.x / viewport.width,
      y: hoverPixel.y / viewport.height,
    };
    panels.describe(session, hovered?.cell ?? -1, share);
    const gripping = hovered && this.handles.some((handle) => handle.hit(hovered));
    this.stage.style.cursor = gripping ? "grab" : (this.tool.cursor ?? "crosshair");

    const detail: Painted = { work, milliseconds: performance.now() - start };
    if (work === "raster") this.sharpness.measure(detail.milliseconds, devicePixelRatio);
    this.root.dispatchEvent(
      new CustomEvent("hw-painted", { detail, bubbles: true, composed: true }),
    );
  }

  private drawOverlay(viewport: Viewport, theme: Theme): void {
    const { width, height } = this.viewportAt(devicePixelRatio);
    const { overlay, session } = this;
    if (overlay.width !== width || overlay.height !== height)
      Object.assign(overlay, { width, height });
    const context = overlay.getContext("2d");
    if (!context) return;
    context.setTransform(width / viewport.width, 0, 0, height / viewport.height, 0, 0);
    context.clearRect(0, 0, viewport.width, viewport.height);
    const pen = new Pen(context, viewport, session.camera.motion, theme);
    drawOverlays(pen, session, this.hovered?.cell ?? -1);
    for (const draw of this.overlays) draw(pen);
  }
}
