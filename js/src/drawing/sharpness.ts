/** Trades pixels for smoothness while the camera moves, and only if frames are slow. */

const SLOW_MS = 13;
const QUICK_MS = 6;
// So many slow or quick frames in a row change the step; one may be an accident.
const SLOW_RUN = 3;
const QUICK_RUN = 12;
const REST_MS = 140;

export class Sharpness {
  private step = 0;
  private run = 0;
  private resting: ReturnType<typeof setTimeout> | undefined;
  private readonly rested: () => void;

  constructor(rested: () => void) {
    this.rested = rested;
  }

  /** The picture's pixels a CSS pixel, on a screen that has `screen` of them. */
  ratio(screen: number): number {
    return this.resting ? (steps(screen)[this.step] ?? 0.5) : screen;
  }

  moved(): void {
    clearTimeout(this.resting);
    this.resting = setTimeout(() => {
      this.resting = undefined;
      this.rested();
    }, REST_MS);
  }

  /** Takes the time of a frame that was drawn anew. */
  measure(milliseconds: number, screen: number): void {
    if (!this.resting) return;
    if (milliseconds > SLOW_MS) this.run = Math.max(this.run, 0) + 1;
    else this.run = milliseconds < QUICK_MS ? Math.min(this.run, 0) - 1 : 0;
    if (this.run < SLOW_RUN && this.run > -QUICK_RUN) return;
    this.step = Math.min(Math.max(this.step + Math.sign(this.run), 0), steps(screen).length - 1);
    this.run = 0;
  }

  close(): void {
    clearTimeout(this.resting);
  }
}

const steps = (screen: number) => [screen, ...[1, 0.75, 0.5].filter((ratio) => ratio < screen)];
