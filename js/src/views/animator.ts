/** The animator's controls, which drive Python or, in a stand-alone page, its stored frames. */
import { element, setText } from "../controls/dom.ts";
import { Toolbar } from "../controls/toolbar.ts";
import type { Session } from "../state/session.ts";
import type { View } from "../view.ts";
import { addBrush } from "./animator/brush.ts";
import { type Deck, positionText } from "./animator/deck.ts";
import { COUNTS, type Field, ladder, numberField, RATES, range } from "./animator/fields.ts";
import { LiveDeck } from "./animator/live.ts";
import { ReelDeck } from "./animator/reel.ts";

const ICONS = {
  play: "M6.5 4v12l9.5-6z",
  pause: "M6 4.5h2v11H6zM12 4.5h2v11h-2z",
  step: "M5 5v10l7.5-5zM15 5v10",
  reset: "M15 5v10l-7.5-5zM5 5v10",
  loop: "M13.5 3.5L16 6l-2.5 2.5M16 6H7a3.5 3.5 0 0 0-3.5 3.5M6.5 16.5L4 14l2.5-2.5M4 14h9a3.5 3.5 0 0 0 3.5-3.5",
};

const decks = new WeakMap<Session, Deck>();

export function animator(view: View): void {
  const { session } = view;
  const deck = decks.get(session) ?? new (session.options.live ? LiveDeck : ReelDeck)(session);
  decks.set(session, deck);
  deck.attach(view);
  addBrush(view, deck);
  const parts = [transport(view, deck), readout(deck), settings(deck)];
  view.footer.classList.add("hw-player");
  view.footer.append(...parts.map((part) => part.element));
  const update = () => {
    for (const part of parts) part.update();
  };
  view.onPainted(update);
  update();
}

function transport(view: View, deck: Deck): Field {
  const toggle = () => deck.run(deck.player.playing ? "pause" : "play");
  const step = () => deck.run("step");
  Object.assign(view.keys, { p: toggle, ".": step });

  const bar = new Toolbar();
  bar.element.classList.add("hw-transport");
  bar.element.ariaLabel = "Playback";
  const button = (label: string, icon: string, run: () => void, shortcut?: string) =>
    bar.addButton("transport", { label, icon, run, shortcut });
  button("Back to the start", ICONS.reset, () => deck.run("reset"));
  const play = button("Play", ICONS.play, toggle, "P");
  play.classList.add("hw-play");
  button("Step", ICONS.step, step, ".");
  if (!deck.controls.endless) {
    bar.addButton("transport", {
      label: "Loop",
      icon: ICONS.loop,
      pressed: () => deck.controls.loop,
      run: () => deck.set("loop", !deck.controls.loop),
    });
  }

  const scrub = range("Frame", (frame, done) => deck.seek(frame, done));
  const position = element("span", "hw-position");
  bar.element.append(scrub.element, position);
  return {
    element: bar.element,
    update() {
      const { player, controls } = deck;
      const label = player.playing ? "Pause" : "Play";
      if (play.ariaLabel !== label) {
        Object.assign(play, { ariaLabel: label, title: `${label} (P)` });
        play.querySelector("path")?.setAttribute("d", player.playing ? ICONS.pause : ICONS.play);
      }
      scrub.show(player.sought ?? player.frame, player.first, player.last, 1);
      setText(position, positionText(player, controls.endless));
      // Room for the longest text keeps the bar from changing length under the pointer.
      const steps = controls.endless ? player.steps : player.last;
      const longest = positionText({ ...player, steps, frame: player.last }, false).length;
      if (player.frame === player.last || !position.style.minWidth)
        position.style.minWidth = `${0.85 * longest}ch`;
      bar.update();
    },
  };
}

function readout(deck: Deck): Field {
  const ended = element("span", "hw-ended");
  const entries = deck.player.readout.map(([name]) => {
    const value = element("span", "hw-reading");
    return { value, entry: element("span", "", element("span", "hw-name", `${name} `), value) };
  });
  const line = element("div", "hw-readout", ...entries.map(({ entry }) => entry), ended);
  return {
    element: line,
    update() {
      const { player } = deck;
      entries.forEach(({ value }, i) => {
        setText(value, player.readout[i]?.[1] ?? "");
      });
      setText(ended, player.ended ?? "");
      ended.hidden = !player.ended;
      line.hidden = !player.ended && !entries.length;
    },
  };
}

function settings(deck: Deck): Field {
  const pace = (name: "fps" | "steps_per_frame", label: string, rungs: number[]) =>
    numberField(
      label,
      ladder(rungs),
      () => deck.controls[name],
      (value, done) => deck.set(name, value, done),
    );
  const fields = [
    ...deck.controls.sliders.map((slider, i) =>
      numberField(
        slider.name,
        slider,
        () => deck.controls.sliders[i].value,
        (value, done) => deck.setParameter(slider.name, value, done),
      ),
    ),
    pace("fps", "frames / s", RATES),
    pace("steps_per_frame", "steps / frame", COUNTS),
  ];
  // The two that set the pace keep a row to themselves.
  fields[fields.length - 2].element.classList.add("hw-first-in-row");
  return {
    element: element("div", "hw-fields", ...fields.map((field) => field.element)),
    update() {
      for (const field of fields) field.update();
    },
  };
}
