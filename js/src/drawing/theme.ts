/** Light and dark colours, and which of them the page calls for. */
import type { Options } from "../state/wire.ts";

export type Rgb = [number, number, number];

export interface Theme {
  name: "light" | "dark";
  background: Rgb;
  text: Rgb;
  /** Cells without values, and the lines between them. */
  plain: Rgb;
  plainLine: Rgb;
  /** Lines between coloured cells. */
  line: Rgb;
  rim: Rgb;
  selection: Rgb;
  accent: Rgb;
}

const THEMES: Record<Theme["name"], Theme> = {
  light: {
    name: "light",
    background: [255, 255, 255],
    text: [36, 43, 53],
    plain: [219, 230, 240],
    plainLine: [44, 66, 94],
    line: [34, 40, 52],
    rim: [96, 108, 124],
    selection: [255, 84, 48],
    accent: [31, 111, 214],
  },
  dark: {
    name: "dark",
    background: [17, 17, 17],
    text: [224, 229, 236],
    plain: [43, 57, 76],
    plainLine: [176, 198, 224],
    line: [24, 28, 36],
    rim: [134, 146, 162],
    selection: [255, 112, 72],
    accent: [110, 174, 255],
  },
};

export const css = (color: ArrayLike<number>, alpha = 1) =>
  `rgb(${color[0]} ${color[1]} ${color[2]} / ${alpha})`;

export const isDark = (color: ArrayLike<number>) =>
  0.299 * color[0] + 0.587 * color[1] + 0.114 * color[2] < 135;

/** The first solid background behind an element, shadow roots included. */
function backdrop(element: Element): Rgb | null {
  // A canvas reads every CSS colour syntax.
  const probe = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  let node: Node | null = element.parentNode;
  for (; node && probe; node = node instanceof ShadowRoot ? node.host : node.parentNode) {
    if (!(node instanceof Element)) continue;
    probe.clearRect(0, 0, 1, 1);
    probe.fillStyle = getComputedStyle(node).backgroundColor;
    probe.fillRect(0, 0, 1, 1);
    const [r, g, b, alpha] = probe.getImageData(0, 0, 1, 1).data;
    if (alpha > 200) return [r, g, b];
  }
  return null;
}

export function themeFor(element: Element, choice: Options["theme"]): Theme {
  if (choice !== "auto") return THEMES[choice];
  const background = backdrop(element);
  if (!background) return THEMES.light;
  return { ...THEMES[isDark(background) ? "dark" : "light"], background };
}

/** Calls `changed` when the page may have switched its theme. */
export function watchTheme(changed: () => void, signal: AbortSignal): void {
  const observer = new MutationObserver(changed);
  for (const root of [document.documentElement, document.body]) {
    observer.observe(root, { attributes: true });
  }
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", changed, { signal });
  signal.addEventListener("abort", () => observer.disconnect());
}
