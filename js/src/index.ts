/** The entry point: an anywidget module, which also mounts stand-alone pages. */
import type { Model } from "./state/channel.ts";
import { Session } from "./state/session.ts";
import { storedModel } from "./state/stored.ts";
import { type Plugin, View } from "./view.ts";
import { animator } from "./views/animator.ts";
import { designer } from "./views/designer.ts";
import { editor } from "./views/editor.ts";
import { viewerControls } from "./views/viewer.ts";

/** By the `_kind` of the Python class. */
const PLUGINS: Record<string, Plugin> = {
  animator,
  designer,
  editor,
};

function mount(session: Session, host: HTMLElement): () => void {
  const closing = new AbortController();
  const view = new View(session, host, closing.signal);
  viewerControls(view);
  PLUGINS[session.options.kind]?.(view);
  return () => closing.abort();
}

/** Called once a widget, so that all its views share one session. */
export default function widget() {
  let shared: Model | undefined;
  let session: Session | undefined;
  return {
    // This runs before Python's first state has arrived, so the session waits for a view.
    initialize({ model }: { model: Model }) {
      shared = model;
      return () => session?.close();
    },
    render({ model, el }: { model: Model; el: HTMLElement }) {
      session ??= new Session(shared ?? model);
      return mount(session, el);
    },
  };
}

export function mountStored(json: string, host: HTMLElement): () => void {
  return mount(new Session(storedModel(json)), host);
}
