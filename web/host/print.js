// Prints the report once its studies have caught up with the inputs.

const LONGEST_WAIT_MS = 10_000;
const POLL_MS = 100;
let isWaiting = false;

export async function print() {
  if (isWaiting) return;
  isWaiting = true;
  const deadline = performance.now() + LONGEST_WAIT_MS;
  // At least one pause, in which the charts of a tab that was hidden are drawn.
  do await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  while (document.querySelector('.tab-0 [aria-busy="true"]') && performance.now() < deadline);
  isWaiting = false;
  window.print();
}
