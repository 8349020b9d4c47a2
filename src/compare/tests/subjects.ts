// What a test is about: the functions whose results it checks, and not those that make its input.
import { unique } from '../../shared/collections.js';
import type { Definition, PackageCall } from '../../shared/model.js';
import { type CallParts, partsOf, wholeOf } from './call-text.js';
import { withoutFile } from './modules.js';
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

/** Under the names that the head has for them. */
interface Functions {
  subjects: string[];
  used: string[];
}

/** Many tests may share a description, so each one's functions are worked out once. */
export class Subjects {
  private readonly known = new Map<Definition, Functions>();

  constructor(private readonly change: PackageChange) {}

  /** False only if the two are known to be about different functions. */
  areSame(old: Definition | undefined, now: Definition | undefined): boolean {
    if (!old || !now?.calls) return true;
    const before = this.functionsOn('base', old);
    if (before.subjects.every((name) => this.change.isGone(name))) return true;

    const after = this.functionsOn('head', now);
    if (after.used.length === 0) {
      // A call may be made in a way that cannot be followed, as by `do.call("f", …)`.
      const words = now.words?.split(' ') ?? before.used;
      return old.body === now.body || before.used.some((name) => words.includes(withoutFile(name)));
    }
    return (
      before.subjects.some((name) => after.used.includes(name)) ||
      after.subjects.some((name) => before.used.includes(name))
    );
  }

  private functionsOn(side: 'base' | 'head', definition: Definition): Functions {
    const { change } = this;
    const inHead = (names: string[]): string[] =>
      side === 'head' ? names : names.flatMap((name) => change.namesNow(name));
    const functions = this.known.get(definition) ?? {
      subjects: inHead(unique(subjectsOf(definition, change[side]))),
      used: inHead(functionsOf(definition)),
    };
    this.known.set(definition, functions);
    return functions;
  }
}
