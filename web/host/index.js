// What the page asks of the browser. src/app/host.rs declares the same functions.
import { keepFocus } from "./focus.js";
import { clearLink, hasLink, linkTo, readLink } from "./link.js";
import { useColors, useLanguage, useTheme } from "./look.js";
import { isEmbedded, joinPortal, tellPortal } from "./portal.js";
import { recall, store } from "./storage.js";

export { call, cancel, release } from "./engine.js";
export { hasWebAddress } from "./link.js";
export { translate } from "./look.js";
export { print } from "./print.js";

/** @typedef {(kind: string, detail: unknown) => void} Listener */

/** @type {Parameters<Listener>[]} */
const early = [];
/** @type {Listener} */
let emit = (kind, detail) => void early.push([kind, detail]);

/** @param {Listener} listener */
export function listen(listener) {
  emit = listener;
  for (const event of early.splice(0)) emit(...event);
}

async function openLink() {
  if (hasLink()) emit("link", await readLink().catch(() => null));
}

/** Gathers what the page starts from. Resolves when it can be drawn in the right language. */
export async function begin() {
  keepFocus();
  if (isEmbedded) {
    return new Promise((resolve) =>
      joinPortal(async (settings) => {
        useTheme(settings.theme);
        useColors(settings.colors);
        emit("language", await useLanguage(settings.language));
        emit("portal", settings);
        resolve(undefined);
      }),
    );
  }
  useTheme(recall("theme"));
  emit("theme", recall("theme") ?? "");
  emit("language", await useLanguage(recall("language") ?? navigator.language));
  const stored = recall("scenario");
  if (stored) emit("stored", new TextEncoder().encode(stored));
  addEventListener("hashchange", openLink);
  return openLink();
}

/** @param {string} language */
export async function chooseLanguage(language) {
  store("language", language);
  emit("language", await useLanguage(language));
}

/** @param {string} theme */
export function chooseTheme(theme) {
  store("theme", theme || undefined);
  useTheme(theme);
}

/**
 * Keeps a saved scenario for the next visit, or erases it. Returns whether that worked.
 * @param {string | undefined} text
 */
export function remember(text) {
  clearLink();
  return isEmbedded || store("scenario", text);
}

/**
 * Tells the portal, if there is one, of a result or an error.
 * @param {"result" | "error"} kind
 * @param {unknown} scenario
 * @param {object} outcome
 */
export function announce(kind, scenario, outcome) {
  dispatchEvent(new Event("sunledger-answered"));
  tellPortal(kind, { scenario, [kind]: kind === "result" ? { ...outcome, series: null } : outcome });
}

/**
 * Makes a link to a saved scenario and tries to copy it.
 * @param {string} text
 * @returns {Promise<[link: string, copied: boolean]>}
 */
export async function share(text) {
  const link = await linkTo(text);
  try {
    await navigator.clipboard.writeText(link);
    return [link, true];
  } catch {
    return [link, false];
  }
}

/**
 * @param {string} name
 * @param {string} type
 * @param {string} text
 */
export function download(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * The files' contents. Their names, which often hold an account number, are not passed on.
 * @param {FileList} files
 */
export function readFiles(files) {
  return Promise.all(Array.from(files, async (file) => new Uint8Array(await file.arrayBuffer())));
}
