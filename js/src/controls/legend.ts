/** The colour bar or the list of categories. */
import type { Legend } from "../state/wire.ts";
import { element } from "./dom.ts";

function swatch(color: string, label: string): HTMLElement {
  const chip = element("span", "hw-chip");
  chip.style.background = color;
  return element("span", "hw-swatch", chip, label);
}

function colorBar({ colors, labels, positions }: Legend): HTMLElement {
  const ramp = element("div", "hw-ramp");
  const stops = colors.map(
    (color, i) => `${color} ${(100 * i) / colors.length}% ${(100 * (i + 1)) / colors.length}%`,
  );
  ramp.style.background = `linear-gradient(to right, ${stops.join()})`;
  const ticks = labels.map((label, i) => {
    const tick = element("span", "hw-tick", label);
    tick.style.left = `${100 * positions[i]}%`;
    return tick;
  });
  return element("div", "hw-bar", ramp, ...ticks);
}

export function legendItems(legend: Legend | null, label: string): HTMLElement[] {
  if (!legend) return [];
  const items =
    legend.kind === "continuous"
      ? [colorBar(legend)]
      : legend.labels.map((text, i) => swatch(legend.colors[i], text));
  if (label) items.unshift(element("span", "hw-label", label));
  if (legend.more) items.push(element("span", "", `and ${legend.more.toLocaleString("en")} more`));
  if (legend.missing) items.push(swatch(legend.missing, "no value"));
  return items;
}
