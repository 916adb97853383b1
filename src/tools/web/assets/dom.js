// What every script needs of the document.

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * A message as it is shown: what stands between backticks is set as code.
 * @param {string} text
 */
export function withCode(text) {
  return text.split(/`(.+?)`(?!`)/).map((piece, index) => (index % 2 === 1 ? element("code", "", piece) : piece));
}
