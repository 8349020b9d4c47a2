// Finds each test of the base again in the head. Each pass takes its pairs from what the passes
// before it left.
import { keyOf } from '../../shared/collections.js';
import type { Definition, Side, Test } from '../../shared/model.js';
import { wordsOfCode } from '../../shared/text/code-words.js';
import type { LineMap } from '../line-map.js';
import { type KeyOf, takePairs } from '../pairing.js';
import { takeAlike } from './alike.js';
import { withCommonNames } from './modules.js';
import { PackageChange } from './package-change.js';
import { Subjects } from './subjects.js';
import {
  type Pair,
  placeKey,
  plainNameOf,
  ran,
  type WrittenTest,
  writtenTests,
} from './written-tests.js';

export interface Matches {
  /** Each is surely one test. */
  pairs: Pair[];
  /** Those of the pairs whose description, or script's name, has changed. */
  renamed: Set<Pair>;
  /** In the head's source, but with no result. */
  stillWritten: Pair<Definition>[];
  unmatched: WrittenTest[];
  /** Of the unmatched: cases that a loop has lost. They share their code with those that stay. */
  lostCases: Set<WrittenTest>;
  added: WrittenTest[];
}

function idleDefinitions({ tests, definitions }: Side): Definition[] {
  const withResult = new Set(tests.map(placeKey));
  return definitions.filter((definition) => !withResult.has(placeKey(definition)));
}

/** Leaves out the tests that did not run at the base either. */
function newlyIdleDefinitions(base: Side, head: Side, lineMap: LineMap): Definition[] {
  const placesNow = idleDefinitions(base).map(({ file, line = 0 }) =>
    placeKey({ file: lineMap.file(file), line: lineMap.line(file, line) }),
  );
  const idleBefore = new Set(placesNow);
  return idleDefinitions(head).filter((definition) => !idleBefore.has(placeKey(definition)));
}

function isSmallEdit({ old, now }: Pair): boolean {
  // A run that was stored without calls must give the figure that it gave.
  if (!old.definition?.calls) return true;
  const remaining = new Set(wordsOfCode(now.name));
  return wordsOfCode(old.name).filter((word) => !remaining.has(word)).length <= 1;
}

class Matcher {
  private readonly subjects: Subjects;

  constructor(
    readonly olds: Set<WrittenTest>,
    readonly news: Set<WrittenTest>,
    private readonly lineMap: LineMap,
    private readonly change: PackageChange,
  ) {
    this.subjects = new Subjects(change);
  }

  /**
   * From the surest evidence to the weakest, so that tests with one description find their own
   * partners.
   */
  takeSameName(): Pair[] {
    const inSamePlaceAndState = this.take(
      (old) => keyOf(old.plainName, this.fileNow(old), this.lineNow(old), ran(old)),
      (test) => keyOf(test.plainName, test.file, test.line, ran(test)),
    );
    const withSameBodyAndState = this.take(
      (test) => test.body && keyOf(test.plainName, test.body, ran(test)),
    );
    const inSamePlace = this.take(
      (old) => keyOf(old.plainName, this.fileNow(old), this.lineNow(old)),
      (test) => keyOf(test.plainName, test.file, test.line),
    );
    const inSameFileAndState = this.take(
      (old) => keyOf(old.plainName, this.fileNow(old), ran(old)),
      (test) => keyOf(test.plainName, test.file, ran(test)),
    );
    const inSameState = this.take((test) => keyOf(test.plainName, ran(test)));
    const anywhere = this.take((test) => test.plainName);
    return [
      ...inSamePlaceAndState,
      ...withSameBodyAndState,
      ...inSamePlace,
      ...inSameFileAndState,
      ...inSameState,
      ...anywhere,
    ];
  }

  takeStillWritten(definitions: Definition[]): Pair<Definition>[] {
    const idle = new Set(definitions);
    const byName = takePairs(
      this.olds,
      idle,
      (old) => old.plainName,
      ({ name }) => name && plainNameOf(name),
      (old, now) => this.hasSubjectOf(old, now),
    );
    const byBody = takePairs(
      this.olds,
      idle,
      (old) => old.body,
      ({ body }) => body,
    );
    return [...byName, ...byBody];
  }

  /**
   * A loop that lost one case and gained another keeps its line and its body, and has renamed
   * nothing.
   */
  takeSameCode(kept: Pair[]): Pair[] {
    const keptPlaces = new Set(kept.map(({ now }) => placeKey(now)));
    const isRenamable = (test: WrittenTest): boolean =>
      test.kind !== 'named' || !keptPlaces.has(placeKey(test));
    const same = this.take(
      (old) => old.body,
      (test) => (keptPlaces.has(placeKey(test)) ? undefined : test.body),
    );
    const alike = takeAlike(
      this.olds,
      this.news,
      this.change,
      (old) => this.fileNow(old),
      (old, now) => isRenamable(now) && this.hasSubjectOf(old, now.definition),
    );
    return [...same, ...alike];
  }

  /** Such a test has another name in each run, from the same code. */
  takeRandomlyNamed(): Pair[] {
    const key = (
      { definition, body }: WrittenTest,
      file: string | undefined,
      isUnchanged: boolean,
    ): string | undefined => {
      const mayVary = definition?.calls !== undefined && definition.name === undefined;
      return mayVary && (isUnchanged || definition.usesChance) ? keyOf(file, body) : undefined;
    };
    return this.take(
      (old) => key(old, this.fileNow(old), !this.lineMap.isChanged(old.file ?? '')),
      (test) => key(test, test.file, true),
    );
  }

  takeRenamedScripts(): Pair[] {
    return this.take(
      (old) => (old.kind === 'script' ? this.fileNow(old) : undefined),
      (test) => (test.kind === 'script' ? test.file : undefined),
    );
  }

  takeEditedBelowFirstLine(): Pair[] {
    const oldKey: KeyOf<WrittenTest> = (old) => {
      const line = this.lineNow(old);
      if (old.kind !== 'code' || line === undefined) return undefined;
      return placeKey({ file: this.fileNow(old), line });
    };
    return this.takeSmallEdits(oldKey, placeKey);
  }

  /** The key of both is the lines that their hunk has in the head. */
  takeEditedOnFirstLine(): Pair[] {
    const { lineMap } = this;
    const back = lineMap.reversed();
    const oldKey: KeyOf<WrittenTest> = (old) => {
      if (old.kind !== 'code' || this.lineNow(old) !== undefined) return undefined;
      return keyOf(this.fileNow(old), lineMap.replacement(old.file ?? '', old.line ?? 0));
    };
    const newKey: KeyOf<WrittenTest> = ({ file = '', line = 0 }) => {
      const replaced = back.replacement(file, line);
      if (!replaced) return undefined;
      return keyOf(file, lineMap.replacement(back.file(file) ?? '', replaced.first));
    };
    return this.takeSmallEdits(oldKey, newKey);
  }

  /** An expectation that was replaced by one of something else is gone, not edited. */
  private takeSmallEdits(oldKey: KeyOf<WrittenTest>, newKey: KeyOf<WrittenTest>): Pair[] {
    return takePairs(this.olds, this.news, oldKey, newKey, (old, now) => {
      return isSmallEdit({ old, now }) && this.hasSubjectOf(old, now.definition);
    });
  }

  private take(oldKey: KeyOf<WrittenTest>, newKey = oldKey): Pair[] {
    return takePairs(this.olds, this.news, oldKey, newKey, (old, now) => {
      // A test that now skips itself may have nothing else left in it.
      const isStub = !ran(now) && now.file === this.fileNow(old);
      return isStub || this.hasSubjectOf(old, now.definition);
    });
  }

  /** The same description for another function is another test. */
  private hasSubjectOf(old: WrittenTest, now: Definition | undefined): boolean {
    if (old.isLooseChecks && old.definition) {
      // Loose code has a definition only while it calls the package.
      return now !== undefined && this.subjects.areSame(old.definition, now);
    }
    const isUnchanged = old.definition?.body === now?.body && this.fileNow(old) === now?.file;
    if (isUnchanged || old.kind === 'script') return true;
    return this.subjects.areSame(old.definition, now);
  }

  private fileNow({ file }: WrittenTest): string | undefined {
    return file && this.lineMap.file(file);
  }

  private lineNow({ file = '', line = 0 }: WrittenTest): number | undefined {
    return this.lineMap.line(file, line);
  }
}

export function matchTests(
  base: Side,
  head: Side,
  lineMap: LineMap,
  change: PackageChange,
): Matches {
  const olds = new Set(writtenTests(base));
  const news = new Set(writtenTests(head));
  const matcher = new Matcher(olds, news, lineMap, change);
  const kept = [...matcher.takeSameName(), ...matcher.takeRandomlyNamed()];
  const stillWritten = matcher.takeStillWritten(newlyIdleDefinitions(base, head, lineMap));
  const sameCode = [...matcher.takeSameCode(kept), ...matcher.takeRenamedScripts()];
  // A test that is named after its code gets a new name with every edit, which is no news.
  const edited = [...matcher.takeEditedBelowFirstLine(), ...matcher.takeEditedOnFirstLine()];
  const isRenamed = ({ old, now }: Pair): boolean =>
    old.plainName !== now.plainName && (old.kind !== 'code' || now.kind !== 'code');

  const named = [...kept, ...stillWritten, ...sameCode].filter(({ old }) => old.kind === 'named');
  const inLoops = new Set(named.map(({ old }) => placeKey(old)));
  return {
    pairs: [...kept, ...sameCode, ...edited],
    renamed: new Set(sameCode.filter(isRenamed)),
    stillWritten,
    unmatched: [...olds],
    lostCases: new Set([...olds].filter((old) => inLoops.has(placeKey(old)))),
    added: [...news],
  };
}

/**
 * The tests that are surely the same on both sides: by description and subject, or by the same or
 * a nearly identical body. The base may have the tests of only some files.
 */
export function pairTests(before: Side, after: Side, lineMap: LineMap): Pair[] {
  const [base, head] = withCommonNames(before, after);
  const change = new PackageChange(base, head);
  // A test that the base has, without a result here, must not be taken for another's new name.
  const withResult = new Set(base.tests.map(({ file }) => file));
  const unrun = base.definitions.filter(({ file }) => !withResult.has(file));
  const standIns = unrun.flatMap(({ group, name, file, line }): Test[] => {
    if (name === undefined) return [];
    return [{ group, name, file, line, kind: 'named', status: 'passed', checks: 0, problems: [] }];
  });
  const whole = { ...base, tests: [...base.tests, ...standIns] };
  const { pairs } = matchTests(whole, head, lineMap, change);
  return pairs.filter(({ old }) => withResult.has(old.file));
}
