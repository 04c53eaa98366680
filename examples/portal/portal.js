// What a portal does: gives the calculator its plans, its rebate and the signed-in customer's use, and hears back.
const calculator = /** @type {HTMLElement} */ (document.querySelector("solar-calculator"));

/** Period 1 from 16:00 to 21:00, in every month. */
const evenings = Array(12).fill(Array.from({ length: 24 }, (_, hour) => Number(hour >= 16 && hour < 21)));

Object.assign(calculator, {
  plans: [
    { name: "Standard", fixedPerMonth: 14, energy: { periods: [{ tiers: [{ pricePerKwh: 0.17 }] }] } },
    {
      name: "Evening Peak",
      fixedPerMonth: 14,
      energy: {
        periods: [
          { name: "Off-peak", tiers: [{ pricePerKwh: 0.13 }] },
          { name: "Peak", tiers: [{ pricePerKwh: 0.31 }] },
        ],
        schedule: { weekday: evenings },
      },
    },
  ],
  incentives: [{ name: "Example Electric rebate", kind: "rebate", perWatt: 0.4, maximum: 4000 }],
  usage: { monthlyKwh: [1150, 1010, 900, 820, 980, 1290, 1480, 1420, 1130, 850, 910, 1100] },
});

const WORDS = {
  en: {
    heading: "Is solar right for you?",
    about: "An example of a utility's portal. The utility, its plans and its rebate are made up.",
    language: "Español",
    summary: "Your estimate: {size} kW of solar, saving about {saving} a year.",
  },
  es: {
    heading: "¿Le conviene la energía solar?",
    about: "Un ejemplo del portal de una compañía eléctrica. La compañía, sus tarifas y su reembolso son inventados.",
    language: "English",
    summary: "Su estimación: {size} kW de paneles, con un ahorro de unos {saving} al año.",
  },
};
const dollars = new Intl.NumberFormat("en-US", { style: "currency", currency: "USD", maximumSignificantDigits: 3 });
/** @type {"en" | "es"} */
let language = "en";
/** @type {{ solar: { sizeKw: number }, finance: { firstYearSavings: number } } | undefined} */
let result;

function show() {
  const { summary, ...words } = WORDS[language];
  const filled = summary
    .replace("{size}", String(result?.solar.sizeKw))
    .replace("{saving}", dollars.format(result?.finance.firstYearSavings ?? 0));
  for (const [id, text] of Object.entries({ ...words, summary: result ? filled : "" })) {
    document.getElementById(id)?.replaceChildren(text);
  }
}

calculator.addEventListener("sunledger-result", (event) => {
  result = /** @type {CustomEvent} */ (event).detail.result;
  show();
});

const button = /** @type {HTMLElement} */ (document.getElementById("language"));
button.addEventListener("click", () => {
  button.lang = language;
  document.documentElement.lang = calculator.lang = language = language === "es" ? "en" : "es";
  show();
});
