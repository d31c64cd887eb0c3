/** The line to Python: the only code that touches the widget model. */
import type { Bytes } from "./wire.ts";

// biome-ignore lint/suspicious/noExplicitAny: each event of a model has its own arguments
type Listener = (...args: any[]) => void;

export interface Model {
  get(name: string): unknown;
  on(event: string, listener: Listener): void;
  off(event: string, listener: Listener): void;
  send(content: unknown): void;
}

export type Message = { type: string } & Record<string, unknown>;

export class Channel {
  private readonly model: Model;
  private readonly client = Math.random().toString(36).slice(2, 12);
  private readonly waiting = new Map<number, () => void>();
  private sent = 0;

  constructor(model: Model) {
    this.model = model;
  }

  /** The value of a synced trait. */
  get<T>(name: string): T {
    return this.model.get(name) as T;
  }

  watch(name: string, listener: () => void, signal: AbortSignal): void {
    this.listen(`change:${name}`, listener, signal);
  }

  /** Hears what Python passes to `send`. */
  onMessage(listener: (message: Message, buffers: Bytes[]) => void, signal: AbortSignal): void {
    this.listen("msg:custom", listener, signal);
  }

  /** Sends a message; `done` runs when the state that follows from it has arrived. */
  request(message: Message, done?: () => void): void {
    this.sent += 1;
    if (done) this.waiting.set(this.sent, done);
    this.model.send({ ...message, client: this.client, number: this.sent });
  }

  /** Takes Python's word on how many messages of each client it has handled. */
  acknowledge(handled: Record<string, number>): void {
    for (const [number, done] of [...this.waiting]) {
      if (number > (handled[this.client] ?? 0)) break;
      this.waiting.delete(number);
      done();
    }
  }

  private listen(event: string, listener: Listener, signal: AbortSignal): void {
    this.model.on(event, listener);
    signal.addEventListener("abort", () => this.model.off(event, listener));
  }
}
