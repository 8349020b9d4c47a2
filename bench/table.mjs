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

/** @param {number[]} numbers */
export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  const lower = sorted[Math.floor(middle)] ?? NaN;
  const upper = sorted[Math.ceil(middle)] ?? NaN;
  return (lower + upper) / 2;
}
