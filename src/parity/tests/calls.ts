// Follows a test by what it does: its calls into the package, whichever check wraps them.
import { groupBy, groupsOf, keyOf, onlyOne, unique } from '../../collections.js';
import type { Definition, PackageCall, PackageName, Side } from '../../model.js';

const WORD = /-?[\p{L}\p{N}_.]+/gu;
const NAME = /[\p{L}\p{N}_.]+/gu;
// A call that only gained this little, such as an argument, is still the same call.
const LEAST_LIKENESS = 0.7;
const MOST_CANDIDATES = 100;

interface Receipt {
  code: string;
  definition: Definition;
}

export const wordsOfCode = (code: string): string[] => code.match(WORD) ?? [];

const calleeOf = (code: string): string => code.slice(0, code.indexOf('('));

function onlyGained(before: string[], after: string[]): boolean {
  if (before.length < after.length * LEAST_LIKENESS) return false;
  let found = 0;
  for (const word of after) if (word === before[found]) found++;
  return found === before.length;
}

/** A name that is gone, whose value is now that of one new name, was renamed. */
function renamings(base: PackageName[], head: PackageName[]): Map<string, string> {
  const before = new Set(base.map(([name]) => name));
  const after = new Set(head.map(([name]) => name));
  const added = groupBy(
    head.filter(([name]) => !before.has(name)),
    ([, hash]) => hash,
  );
  const renamed = new Map<string, string>();
  for (const [name, hash] of base.filter(([other]) => !after.has(other))) {
    const [newName] = onlyOne(added.get(hash) ?? []) ?? [];
    if (newName !== undefined) renamed.set(name, newName);
  }
  return renamed;
}

const allDefinitions = (side: Side): Definition[] => [
  ...side.definitions,
  ...(side.looseCode ?? []),
];

const contentOf = ({ body, calls }: Definition): string => keyOf(body, calls);

export class CallTracker {
  private readonly renamed: Map<string, string>;
  private readonly deleted: Set<string>;
  private readonly byCode: Map<string, Receipt[]>;
  private readonly byCallee: Map<string, Receipt[]>;

  constructor(base: Side, head: Side) {
    const { packageNames: before = [] } = base;
    const { packageNames: after = before } = head;
    const remaining = new Set(after.map(([name]) => name));
    this.renamed = renamings(before, after);
    const names = before.map(([name]) => name);
    this.deleted = new Set(names.filter((name) => !remaining.has(name) && !this.renamed.has(name)));

    // A test that was there before, as it is, has taken over nothing.
    const unchanged = new Set(allDefinitions(base).map(contentOf));
    const receivers = allDefinitions(head).filter((other) => !unchanged.has(contentOf(other)));
    const receipts = receivers.flatMap((definition) => {
      const { calls = [], innerCalls = [] } = definition;
      return [...calls.map(([code]) => code), ...innerCalls].map((code) => ({ code, definition }));
    });
    this.byCode = groupBy(receipts, ({ code }) => code);
    this.byCallee = groupBy(receipts, ({ code }) => calleeOf(code));
  }

  /** The deleted functions that a test of the base was about, if all of its calls used one. */
  deletedSubjects({ calls = [] }: Definition): string[] {
    if (calls.some((call) => !this.usesDeleted(call))) return [];
    return unique(
      calls.flatMap(([, functions]) => functions.filter((name) => this.deleted.has(name))),
    );
  }

  /** Its calls that could still be made, with the functions' present names. */
  livingCalls({ calls = [] }: Definition): string[] {
    const living = calls.filter((call) => !this.usesDeleted(call));
    return living.map(([code]) => code.replace(NAME, (name) => this.renamed.get(name) ?? name));
  }

  /** The new or edited tests that make a call. */
  receiversOf(code: string): Definition[] {
    const exact = this.byCode.get(code);
    if (exact) return exact.slice(0, MOST_CANDIDATES).map(({ definition }) => definition);
    const words = wordsOfCode(code);
    const candidates = this.byCallee.get(calleeOf(code))?.slice(0, MOST_CANDIDATES) ?? [];
    const alike = candidates.filter((receipt) => onlyGained(words, wordsOfCode(receipt.code)));
    return alike.map(({ definition }) => definition);
  }

  keepsEveryCall(definition: Definition): boolean {
    const calls = this.livingCalls(definition);
    return calls.length > 0 && calls.every((code) => this.receiversOf(code).length > 0);
  }

  /** The tests that make its calls now, the one with most first. Empty unless half of them stay. */
  mainSuccessorsOf(definition: Definition): Definition[] {
    const calls = this.livingCalls(definition);
    const kept = calls.map((code) => this.receiversOf(code)).filter(({ length }) => length > 0);
    if (kept.length * 2 < calls.length) return [];
    const votes = groupsOf(kept.flatMap(unique), (successor) => successor);
    return votes.sort((a, b) => b.length - a.length).map(([successor]) => successor);
  }

  /** Any that makes one of its calls, even one whose result it only passed on. */
  successorsOf(definition: Definition): Definition[] {
    const { innerCalls = [] } = definition;
    const calls = new Set([...this.livingCalls(definition), ...innerCalls]);
    return [...calls]
      .flatMap((code) => this.receiversOf(code))
      .filter((successor) => {
        return successor.calls?.some(([code]) => calls.has(code)) ?? false;
      });
  }

  private usesDeleted([, functions]: PackageCall): boolean {
    return functions.some((name) => this.deleted.has(name));
  }
}

/** What a test is about, however it calls it. Undefined if that is not known. */
export function subjectOf(definition: Definition | undefined): string | undefined {
  const functions = definition?.calls?.flatMap(([, names]) => names) ?? [];
  return functions.length > 0 ? unique(functions).sort().join() : undefined;
}
