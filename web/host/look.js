// The page's language, theme and colours.
import { assets } from "./assets.js";
import { translator } from "./translator.js";

const root = document.documentElement;
const englishTitle = document.title;

/** @type {(text: string) => string} */
let translation = (text) => text;

/** @param {string} text */
export const translate = (text) => translation(text);

/** The catalogue has a part for each build of the engine, so that the first answer needs only the first. */
const missingParts = new Set(["es-core.json"]);
/** @type {Record<string, string>} */
const catalogue = {};
let wantsSpanish = false;

async function loadSpanish() {
  for (const part of missingParts) {
    Object.assign(catalogue, await new Response(await assets.bytes(part)).json());
    missingParts.delete(part);
  }
}

/** If the catalogue does not arrive, the language stays as it was. */
async function applyLanguage() {
  try {
    if (wantsSpanish) await loadSpanish();
  } catch {
    return;
  }
  translation = wantsSpanish ? translator(catalogue) : (text) => text;
  root.lang = wantsSpanish ? "es" : "en";
  document.title = translate(englishTitle);
}

/**
 * Switches to Spanish for any `es` tag, and otherwise to English. Resolves to the language now in use.
 * @param {string} tag
 */
export async function useLanguage(tag) {
  wantsSpanish = /^es\b/i.test(tag);
  await applyLanguage();
  return root.lang;
}

/** Resolves once the full engine's sentences can be translated too. */
export function learnFullLanguage() {
  missingParts.add("es-full.json");
  return applyLanguage();
}

/** @param {string | null | undefined} theme "light" or "dark"; anything else follows the device. */
export function useTheme(theme) {
  if (theme === "light" || theme === "dark") root.dataset.theme = theme;
  else delete root.dataset.theme;
}

/** @param {Record<string, string | undefined>} colors CSS colours for `accent`, `background`, `surface` and `text`. */
export function useColors(colors) {
  for (const name of ["accent", "background", "surface", "text"]) {
    const color = colors[name];
    if (color && CSS.supports("color", color)) root.style.setProperty(`--${name}`, color);
    else root.style.removeProperty(`--${name}`);
  }
}
