/** Stands in for the widget model in a page with no Python behind it. */
import type { Model } from "./channel.ts";

/** Reads the JSON that `to_html` writes, in which bytes are {"$bytes": base64}. */
export function storedModel(json: string): Model {
  const state = JSON.parse(json, (_, value) =>
    typeof value?.$bytes === "string"
      ? Uint8Array.from(atob(value.$bytes), (letter) => letter.charCodeAt(0))
      : value,
  );
  return { get: (name) => state[name], on() {}, off() {}, send() {} };
}
