// Keeps the keyboard's place when a button, such as "Remove" or "Try a battery", takes itself off the page.

export function keepFocus() {
  /** The last button pressed, and all that held it. @type {HTMLElement[]} */
  let trail = [];
  const observer = new MutationObserver(() => {
    if (trail[0].isConnected) return;
    observer.disconnect();
    const holder = trail.find((element) => element.isConnected);
    if (!holder || document.activeElement !== document.body) return;
    if (!holder.hasAttribute("tabindex")) holder.tabIndex = -1;
    holder.focus({ preventScroll: true });
  });
  /** @param {MouseEvent} event */
  const onClick = (event) => {
    if (!(event.target instanceof HTMLButtonElement)) return;
    trail = event.composedPath().filter((target) => target instanceof HTMLElement);
    observer.observe(document.body, { childList: true, subtree: true });
  };
  addEventListener("click", onClick, { capture: true });
  addEventListener("focusin", () => observer.disconnect());
}
