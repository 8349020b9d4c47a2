// What a test is about: the functions whose results it checks, and not those that make its input.
import { unique } from '../../collections.js';
import type { Definition, PackageCall } from '../../model.js';
import { type CallParts, partsOf, wholeOf } from './call-text.js';
import type { Names, PackageChange } from './package-change.js';

// These are given the package's name, which is often that of its main function too.
const LOADS_PACKAGE = /^(library|require|requireNamespace|loadNamespace)\(/;

export const callsOf = (definition: Definition | undefined): PackageCall[] =>
  definition?.calls?.filter(([code]) => !LOADS_PACKAGE.test(code)) ?? [];

export const functionsOf = (definition: Definition | undefined): string[] =>
  unique(callsOf(definition).flatMap(([, functions]) => functions));

function outermostIn(code: string, names: Names): CallParts[] {
  const parts = partsOf(code);
  if (names.has(parts.callee)) return [parts];
  const inside = parts.receiver ? [parts.receiver] : parts.arguments.map(({ text }) => text);
  const inner = inside.flatMap((text) => outermostIn(text, names));
  // `format(f(1))` may be about the package's method for `format`, or about `f`.
  return names.methodsOf(parts.callee).length > 0 ? [parts, ...inner] : inner;
}

/** The calls that give its result. None if a helper or a function such as `lapply()` hides them. */
export function checkedCalls(code: string, names: Names): CallParts[] {
  const { callee, receiver } = partsOf(code);
  const isKnown = names.has(callee) || names.methodsOf(callee).length > 0;
  const isMember = (wholeOf(code) ?? receiver) !== undefined;
  return isKnown || isMember ? outermostIn(code, names) : [];
}

function subjectsOf(definition: Definition, names: Names): string[] {
  return callsOf(definition).flatMap(([code, functions]) => {
    const callees = checkedCalls(code, names).map(({ callee }) => callee);
    const own = callees.filter((name) => names.has(name));
    return own.length > 0 ? own : functions;
  });
}

/** False only if the two are known to be about different functions. */
export function haveOneSubject(
  old: Definition | undefined,
  now: Definition | undefined,
  change: PackageChange,
): boolean {
  if (!old || !now?.calls || callsOf(old).length === 0) return true;
  const namesNow = (names: string[]): string[] => names.flatMap((name) => change.namesNow(name));
  const subjects = subjectsOf(old, change.base);
  if (subjects.every((name) => change.isGone(name))) return true;

  const used = functionsOf(now);
  if (used.length === 0) {
    // A call may be made in a way that cannot be followed, as by `do.call("f", …)`.
    const words = now.words?.split(' ') ?? subjects;
    return old.body === now.body || namesNow(functionsOf(old)).some((name) => words.includes(name));
  }
  if (namesNow(subjects).some((name) => used.includes(name))) return true;
  const usedBefore = namesNow(functionsOf(old));
  return subjectsOf(now, change.head).some((name) => usedBefore.includes(name));
}
