// Differences from R's own answers that are understood, and so do not fail the comparison.

/** @type {{ name: string, difference: RegExp, because: string }[]} */
const KNOWN = [];

/**
 * @param {string} name
 * @param {string} text A difference, as the table words it.
 */
export function explanationOf(name, text) {
  return KNOWN.find((known) => known.name === name && known.difference.test(text))?.because;
}
