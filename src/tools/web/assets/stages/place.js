// Keeps the reader's place: what is in sight in each pane, and what has the focus.

/**
 * Scrolls `pane`, and not the page around it, until `target` is in sight.
 * @param {Element} pane
 * @param {Element | null} target
 */
export function reveal(pane, target) {
  if (!target) return;
  const [sight, place] = [pane.getBoundingClientRect(), target.getBoundingClientRect()];
  const isAboveOrBelow = place.top < sight.top || place.bottom > sight.bottom - Math.min(2 * place.height, sight.height / 4);
  const isToOneSide = place.right < sight.left || place.left > sight.right;
  pane.scrollBy(isToOneSide ? place.left - sight.left - sight.width / 4 : 0, isAboveOrBelow ? place.top - sight.top - sight.height / 4 : 0);
}

/**
 * Returns the function that restores the place, once what is in `root` has been made anew.
 * @param {HTMLElement} root
 */
export function rememberPlace(root) {
  /** @type {(attribute: string, value: string | null) => HTMLElement | null} */
  const find = (attribute, value) => (value === null ? null : root.querySelector(`[${attribute}="${CSS.escape(value)}"]`));
  const scrolled = [...root.querySelectorAll(".rows, .passes")].filter((pane) => pane.clientHeight > 0);
  const offsets = scrolled.map((pane) => ({ key: pane.getAttribute("data-key"), top: pane.scrollTop }));
  const focused = root.contains(document.activeElement) ? document.activeElement : null;
  const focusedTop = focused?.getBoundingClientRect().top ?? 0;

  return () => {
    for (const { key, top } of offsets) find("data-key", key)?.scrollTo({ top });
    if (!focused) return;
    // A fold that closes may be merged into an earlier button of the same name.
    const heir = find("data-key", focused.getAttribute("data-key")) ?? find("data-fold", focused.getAttribute("data-fold"));
    heir?.focus({ preventScroll: true });
    if (heir?.matches(".fold")) heir.parentElement?.scrollBy(0, heir.getBoundingClientRect().top - focusedTop);
  };
}
