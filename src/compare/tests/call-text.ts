// Reads a call as `r/written/values.R` writes it: `f(1, n=2)`, with operators in the same form.

export interface Argument {
  label?: string;
  text: string;
}

export interface CallParts {
  /** A method of an object is named `$method`. */
  callee: string;
  /** The object, in the call of a method. */
  receiver?: string;
  arguments: Argument[];
}

const ACCESSORS = ['$', '[[', '@'];
const STRUCTURE = /"(?:[^"\\]|\\.)*"|[(),]/g;
const LABELLED = /^([\p{L}\p{N}_.]+)=([^]*)$/u;

function argumentOf(source: string): Argument {
  const [, label, text = source] = LABELLED.exec(source) ?? [];
  return { label, text };
}

/** The arguments in each outermost pair of brackets. Long code is cut, and may lack its end. */
function argumentLists(code: string): Argument[][] {
  const lists: Argument[][] = [];
  let depth = 0;
  let start = 0;
  const endArgument = (end: number): void => {
    const source = code.slice(start, end).trim();
    if (source !== '') lists.at(-1)?.push(argumentOf(source));
    start = end + 1;
  };
  for (const { 0: mark, index } of code.matchAll(STRUCTURE)) {
    if (depth === 1 && (mark === ',' || mark === ')')) endArgument(index);
    if (depth === 0 && mark === '(') {
      lists.push([]);
      start = index + 1;
    }
    if (mark === '(') depth++;
    if (mark === ')') depth--;
  }
  if (depth > 0) endArgument(code.length);
  return lists;
}

export function partsOf(code: string): CallParts {
  const [callee = ''] = code.split('(', 1);
  const [first = [], second] = argumentLists(code);
  const [object, member] = first;
  if (callee !== '$' || !second || !member) return { callee, arguments: first };
  const method = member.text.replaceAll('"', '');
  return { callee: `$${method}`, receiver: object?.text, arguments: second };
}

/** What the code takes a part of, as `f(x)` in `f(x)$n`. Undefined for any other call. */
export function wholeOf(code: string): string | undefined {
  const { callee, arguments: given } = partsOf(code);
  return ACCESSORS.includes(callee) ? given[0]?.text : undefined;
}
