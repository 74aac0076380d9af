// Talking to the desk. Every address is relative, and so carries the token that the page's own has.

import { dismissToast, h, toast } from "./dom.js";

async function request(path, options) {
  let reply;
  try {
    reply = await fetch(`api/${path}`, options);
  } catch {
    throw new Error("The desk does not answer. Is it still open in its terminal?");
  }
  if (reply.ok) return reply;
  const isOurs = reply.headers.get("Content-Type")?.includes("json");
  throw new Error(
    isOurs ? (await reply.json()).error : `The desk could not do that: ${await reply.text()}`,
  );
}

export const get = async (path) => (await request(path)).json();
export const remove = (path) => request(path, { method: "DELETE" });

export async function post(path, data = {}) {
  const body = data instanceof FormData ? data : JSON.stringify(data);
  return (await request(path, { method: "POST", body })).json();
}

/** `data`, if given, is posted. */
export async function download(path, data) {
  toast("Preparing the file…");
  const options = data && { method: "POST", body: JSON.stringify(data) };
  const reply = await request(path, options).finally(dismissToast);
  const name = decodeURIComponent(reply.headers.get("Content-Disposition").split("utf-8''")[1]);
  const href = URL.createObjectURL(await reply.blob());
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  toast(`Downloaded ${name}`);
}
