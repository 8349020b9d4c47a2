// Prints Markdown tables, a row at a time, since a row can take minutes.

/** @param {...(string | number | undefined)} cells */
export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`);
}

/** @param {...string} cells */
export function printHead(...cells) {
  console.log();
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}
