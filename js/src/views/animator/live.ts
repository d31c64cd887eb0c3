/** A deck with Python behind it, which makes a frame only once an earlier one has been painted. */
import type { Session } from "../../state/session.ts";
import type { View } from "../../view.ts";
import type { Command, Control, Controls, Deck, Player } from "./deck.ts";

interface LivePlayer extends Player {
  /** Counts the frames sent. */
  serial: number;
  /** Counts the times it was set playing. */
  run: number;
}

// Pulls would otherwise queue up without end while a long notebook cell keeps Python from them.
const MOST_UNANSWERED = 3;

export class LiveDeck implements Deck {
  private readonly session: Session;
  private views = 0;
  private unanswered = 0;
  private pulled = { serial: -1, run: -1 };

  constructor(session: Session) {
    this.session = session;
  }

  get player(): LivePlayer {
    return this.session.channel.get("_player");
  }

  get controls(): Controls {
    return this.session.channel.get("_controls");
  }

  attach(view: Pick<View, "onPainted" | "signal">): void {
    const { session } = this;
    // A hidden view paints nothing, yet Python must learn that there is one to wait for.
    const announce = () => this.player.run === this.pulled.run || this.pull();
    this.views += 1;
    session.subscribe(announce, view.signal);
    view.onPainted(() => this.player.serial === this.pulled.serial || this.pull());
    view.signal.addEventListener("abort", () => {
      this.views -= 1;
      const { playing, run } = this.player;
      if (!this.views && playing) session.request({ type: "leave", run });
    });
    announce();
  }

  run(name: Command): void {
    this.session.request({ type: "transport", name });
  }

  seek(frame: number, done: () => void): void {
    this.session.request({ type: "seek", frame }, done);
  }

  set(name: Control, value: number | boolean, done?: () => void): void {
    this.session.request({ type: "control", name, value }, done);
  }

  setParameter(name: string, value: number | boolean, done: () => void): void {
    this.session.request({ type: "parameter", name, value }, done);
  }

  private pull(): void {
    const { playing, serial, run } = this.player;
    if (!playing || this.unanswered >= MOST_UNANSWERED) return;
    this.pulled = { serial, run };
    this.unanswered += 1;
    this.session.request({ type: "pull", serial }, () => {
      this.unanswered -= 1;
    });
  }
}
