// What a change did to the package's functions, their arguments and its data sets.
import { groupBy, keyOf, onlyOne, unique } from '../../shared/collections.js';
import type { NameFacts, PackageName, Side } from '../../shared/model.js';
import { renameFinder } from '../renames.js';
import type { CallParts } from './call-text.js';
import { withoutFile } from './modules.js';

const NAME = /[\p{L}\p{N}_.]+/gu;
const FEWEST_SHARED_STATEMENTS = 2;

/** One side's names. Several classes may each have a method of one name. */
export class Names {
  private readonly byName: Map<string, PackageName[]>;
  private readonly byGeneric: Map<string, { name: string }[]>;

  constructor(readonly all: PackageName[]) {
    this.byName = groupBy(all, ([name]) => name);
    const prefixes = [...this.byName.keys()].flatMap((name) =>
      [...name.matchAll(/(?<=.)\./g)].map(({ index }) => ({ generic: name.slice(0, index), name })),
    );
    this.byGeneric = groupBy(prefixes, ({ generic }) => generic);
  }

  has(name: string): boolean {
    return this.byName.has(name);
  }

  hashOf(name: string): string | undefined {
    return this.byName
      .get(name)
      ?.map(([, hash]) => hash)
      .join();
  }

  factsOf(name: string): NameFacts[] {
    return (this.byName.get(name) ?? []).flatMap(([, , facts]) => facts ?? []);
  }

  methodsOf(generic: string): string[] {
    return (this.byGeneric.get(generic) ?? []).map(({ name }) => name);
  }

  /** Of a function and its methods, its own first. Undefined if they are not known. */
  argumentsOf(name: string): string[] | undefined {
    const lists = this.familyOf(name).flatMap((facts) =>
      facts.arguments ? [facts.arguments] : [],
    );
    return lists.length > 0 ? unique(lists.flat()) : undefined;
  }

  passesDots(name: string): boolean {
    return this.familyOf(name).some(
      (facts) => facts.passesDots === true && facts.arguments?.includes('...') === true,
    );
  }

  private familyOf(name: string): NameFacts[] {
    return [name, ...this.methodsOf(name)].flatMap((member) => this.factsOf(member));
  }
}

const statementsOf = ([, , facts]: PackageName): string[] => facts?.statements ?? [];

/** A name that is gone was renamed if one new name has its value, or most of its statements. */
function renamings(base: Names, head: Names): Map<string, string> {
  const added = head.all.filter(([name]) => !base.has(name));
  const byHash = groupBy(added, ([, hash]) => hash);
  const candidatesFor = renameFinder(added, statementsOf, FEWEST_SHARED_STATEMENTS);
  const renamed = new Map<string, string>();
  for (const old of base.all.filter(([name]) => !head.has(name))) {
    const [name, hash] = old;
    const candidates = byHash.get(hash) ?? candidatesFor(statementsOf(old));
    const [newName] = onlyOne(candidates) ?? [];
    if (newName !== undefined) renamed.set(name, newName);
  }
  return renamed;
}

interface Use {
  name: string;
  key: string;
}

/** Or if a test keeps its description, and gives the same input to a new function. */
function renamingsInTests(base: Side, head: Side, before: Names, after: Names): [string, string][] {
  const usesOnlyIn = ({ definitions }: Side, own: Names, other: Names): Use[] =>
    definitions.flatMap(({ name: description, calls = [] }) =>
      calls.flatMap(([code]) => {
        const [name = ''] = code.split('(', 1);
        const isWanted = description !== undefined && own.has(name) && !other.has(name);
        return isWanted ? [{ name, key: keyOf(description, code.slice(name.length)) }] : [];
      }),
    );
  const added = groupBy(usesOnlyIn(head, after, before), ({ key }) => key);
  return usesOnlyIn(base, before, after).flatMap(({ name, key }): [string, string][] => {
    const newName = onlyOne(unique(added.get(key)?.map((use) => use.name) ?? []));
    // The same name in another module is another function, whatever its test is called.
    const isNamesake = withoutFile(newName ?? name) === withoutFile(name);
    return newName === undefined || isNamesake ? [] : [[name, newName]];
  });
}

export class PackageChange {
  readonly base: Names;
  readonly head: Names;
  private readonly renamed: Map<string, string>;
  /** A data set cannot be known again by its content, so any new one may be an old one. */
  private readonly hasNewData: boolean;

  constructor(base: Side, head: Side) {
    const { packageNames: before = [] } = base;
    const { packageNames: after = before } = head;
    this.base = new Names(before);
    this.head = new Names(after);
    const inTests = renamingsInTests(base, head, this.base, this.head);
    this.renamed = new Map([...inTests, ...renamings(this.base, this.head)]);
    this.hasNewData = after.some(([name, , facts]) => facts?.isData && !this.base.has(name));
  }

  isGone(name: string): boolean {
    return this.base.has(name) && !this.head.has(name) && !this.renamed.has(name);
  }

  isGoneData(name: string): boolean {
    const isData = this.base.factsOf(name).some((facts) => facts.isData);
    return isData && this.isGone(name) && !this.hasNewData;
  }

  /** The names under which the head has a function of the base. */
  namesNow(name: string): string[] {
    const own = this.renamed.get(name) ?? name;
    const aliases = this.head.factsOf(own).filter(({ isAlias }) => isAlias);
    return [own, ...aliases.flatMap(({ uses = [] }) => uses)];
  }

  /** A call of the base, as it would be written now. */
  translated(code: string): string {
    const labels = new Map(unique(code.match(NAME) ?? []).flatMap((name) => this.newLabels(name)));
    return code.replace(NAME, (name, index: number) => {
      const isLabel = code[index + name.length] === '=';
      return (isLabel ? labels : this.renamed).get(name) ?? name;
    });
  }

  /** The arguments of a call of the base that its function no longer takes, under any name. */
  goneArguments({ callee, arguments: given }: CallParts): string[] {
    const before = this.base.argumentsOf(callee);
    const after = this.head.argumentsOf(callee);
    if (!after || this.head.passesDots(callee)) return [];
    if (before) {
      if (after.some((name) => !before.includes(name))) return [];
      const inOrder = before.includes('...') ? before.slice(0, before.indexOf('...')) : before;
      const names = given.flatMap(({ label }, index) => label ?? inOrder[index] ?? []);
      return names.filter((name) => before.includes(name) && !after.includes(name));
    }
    // A base from an older release has no arguments, and its calls show what they were.
    if (after.includes('...') || this.base.hashOf(callee) === this.head.hashOf(callee)) return [];
    return given.flatMap(({ label }, index) => {
      if (label === undefined) return index < after.length ? [] : [`..${index + 1}`];
      return after.includes(label) ? [] : [label];
    });
  }

  /** An argument was renamed if a new one has its position. */
  private newLabels(name: string): [string, string][] {
    const before = this.base.argumentsOf(name) ?? [];
    const after = this.head.argumentsOf(this.renamed.get(name) ?? name) ?? [];
    return before.flatMap((old, index): [string, string][] => {
      const now = after[index];
      return now === undefined || after.includes(old) || before.includes(now) ? [] : [[old, now]];
    });
  }
}
