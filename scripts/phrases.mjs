// Finds the phrases that a visitor can see, in the source and the data tables.
// Run by itself, it prints those that web/locales/es.json lacks, ready to translate and paste in.
import { readFileSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Comments, characters and attributes are matched too, so that a quote inside one starts no string. */
const RUST_TOKEN = /\/\/.*|'(?:[^'\\]|\\.)'|#!?\[(?:[^\]"]|"[^"]*")*\]|"((?:[^"\\]|\\[^])*)"/g;
/** What comes before a string that is a class, a key's name, a pattern or a message for developers. */
const BEFORE_UNSEEN =
  /(class=|(expect|_with|_prefix|_suffix|_once|contains|panic!|unreachable!)\(|== )(format!\()?\s*$/;
/** Files whose strings are all patterns or spellings to look for. */
const PATTERN_FILES = /(meter\/(words|stamp)|place\/(names|gazetteer)|plain\/typed)\.rs$/;
/** Strings that look like phrases, but are patterns, styles or the names of keys and XML elements. */
const CODE = /[|_]|^(rgb|swatch)\b|^(Arrow|Reading|Meter|Service|Interval)[A-Z]|^(kg|min)$/;
/** Names, and words that only the program reads. */
const UNSEEN = [
  ...["Sunledger", "English", "Español", "Home", "End", "Enter", "Escape"],
  ...["flat price", "own plan"],
];

/** @param {string} path */
const read = (path) => readFileSync(path, "utf8");

/**
 * @param {string} folder
 * @param {string} ending
 */
const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(ending))
    .sort()
    .map((name) => `${folder}/${name}`);

/**
 * The first group of each match.
 * @param {string} text
 * @param {RegExp} pattern
 */
const captures = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

const classes = new Set(filesIn("style", ".css").flatMap((path) => captures(read(path), /\.([a-z][a-z-]*)/g)));

/** @param {string} text */
const isClassList = (text) => text.split(" ").every((word) => classes.has(word));

/**
 * @param {string} text
 * @param {string} path
 */
function isPhrase(text, path) {
  const words = text.replace(/\{[^}]*\}/g, "").trim();
  if (UNSEEN.includes(text) || CODE.test(words) || !/[a-z]{2}/.test(words)) return false;
  if (/^[“(]?[A-Z][a-z]*(?![\w/])/.test(text)) return true;
  if (!text.trim().includes(" ") || !/(^|[\s(])(\d-)?[A-Za-z][a-z]+\b/.test(words)) return false;
  // In the readers, most lower-case strings are lists of headings to look for.
  if (path.startsWith("src/import/")) return /\.$|^\d|\{/.test(text);
  return !path.startsWith("src/app/") || !isClassList(text);
}

/** @param {string} path */
function inRust(path) {
  const [source] = read(path).split("#[cfg(test)]");
  return [...source.matchAll(RUST_TOKEN)].flatMap(({ 1: literal = "", index }) => {
    const text = literal.replace(/\\\n\s*/g, "").replaceAll('\\"', '"');
    return isPhrase(text, path) && !BEFORE_UNSEEN.test(source.slice(Math.max(0, index - 40), index)) ? [text] : [];
  });
}

/**
 * @param {string} path
 * @param {string[]} headings
 */
function inTable(path, headings) {
  const lines = read(path).split("\n");
  const [header, ...rows] = lines.filter((line) => line && !line.startsWith("#")).map((line) => line.split("\t"));
  return rows.flatMap((row) => headings.map((heading) => row[header.indexOf(heading)])).filter(Boolean);
}

/** Plans keep the names that their utilities gave them, since those are what a bill shows. */
function inData() {
  const periods = inTable("data/tariffs/plans.tsv", ["periods"]).join(";");
  return [
    ...filesIn("data/inputs", ".tsv").flatMap((path) => inTable(path, ["label", "source"])),
    ...inTable("data/finance/state_incentives.tsv", ["name"]),
    ...captures(periods, /([^;=]+)=/g),
    ...captures(read("data/examples.json"), /"(?:name|source|description)": ("(?:[^"\\]|\\.)*")/g).map((it) =>
      JSON.parse(it),
    ),
  ];
}

function inHost() {
  const messages = ["web/host/engine.js", "package/index.js"].map(read).join("");
  return [...captures(read("index.html"), /<title>(.*)</g), ...captures(messages, /"([A-Z][a-z]* [^"]*\.)"/g)];
}

/** Texts that the source puts together from pieces. `{#}` stands for a number. */
function assembled() {
  const months = Array.from({ length: 12 }, (_, month) =>
    new Date(2026, month).toLocaleString("en", { month: "long" }),
  );
  return [
    ...months.flatMap((month) => [`{#} ${month}`, `${month} {#}`]),
    ...["SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"].map((point) => `{#}° ${point}`),
    ...["An {size} system", "An {size} system with a {capacity} battery", "An {capacity} battery"],
    "years",
    ...["New Hampshire", "New Jersey", "New Mexico", "New York", "North Carolina", "North Dakota", "South Carolina"],
    ...["South Dakota", "West Virginia", "District of Columbia", "US Virgin Islands"],
    ...["US Eastern", "US Central", "US Mountain", "US Pacific"],
  ];
}

/** Every phrase once, in the order of the source. */
export function phrases() {
  const inSource = filesIn("src", ".rs").flatMap((path) => (PATTERN_FILES.test(path) ? [] : inRust(path)));
  return [...new Set([...inHost(), ...inSource, ...assembled(), ...inData()])];
}

/** The phrases that only the full engine writes: those of the file readers and of the studies. */
export function laterPhrases() {
  /** @param {string} path */
  const isLater = (path) => /^src\/(import|study)\//.test(path) && !path.endsWith("best_size.rs");
  const files = filesIn("src", ".rs");
  const early = new Set([...inHost(), ...files.filter((path) => !isLater(path)).flatMap(inRust), ...inData()]);
  return files.flatMap((path) => (isLater(path) ? inRust(path) : [])).filter((phrase) => !early.has(phrase));
}

/** @type {Record<string, string>} */
export const spanish = JSON.parse(read("web/locales/es.json"));

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const missing = phrases().filter((phrase) => !Object.hasOwn(spanish, phrase));
  console.log(JSON.stringify(Object.fromEntries(missing.map((phrase) => [phrase, ""])), null, 2));
}
