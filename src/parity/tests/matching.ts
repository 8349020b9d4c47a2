// Finds each test of the base again in the head. Each pass takes its pairs from what the passes
// before it left.
import { keyOf } from '../../collections.js';
import type { Definition, Side } from '../../model.js';
import { type CallTracker, subjectOf, wordsOfCode } from './calls.js';
import { type Succession, takeSuccessors } from './successors.js';
import { type KeyOf, takePairs } from '../pairing.js';
import { takeReworded } from './rewording.js';
import type { LineMap } from '../line-map.js';
import {
  type Pair,
  placeKey,
  plainNameOf,
  ran,
  type WrittenTest,
  writtenTests,
} from './written-tests.js';

export interface Matches {
  kept: Pair[];
  /** In the head's source, but with no result. */
  stillWritten: Pair<Definition>[];
  renamed: Pair[];
  edited: Pair[];
  /** Other tests make their calls, as after a merge, a split or a conversion. */
  inherited: Pair[];
  removed: Succession['removed'];
  unmatched: WrittenTest[];
  added: WrittenTest[];
  /** Tests without a partner of their own, which took over calls. */
  successors: WrittenTest[];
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
  const subject = subjectOf(old.definition);
  if (subject === undefined) return true;
  const remaining = new Set(wordsOfCode(now.name));
  const dropped = wordsOfCode(old.name).filter((word) => !remaining.has(word));
  return subject === subjectOf(now.definition) && dropped.length <= 1;
}

class Matcher {
  constructor(
    readonly olds: Set<WrittenTest>,
    readonly news: Set<WrittenTest>,
    private readonly lineMap: LineMap,
  ) {}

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
  takeSameBody(kept: Pair[]): Pair[] {
    const keptPlaces = new Set(kept.map(({ now }) => placeKey(now)));
    return this.take(
      (old) => old.body,
      (test) => (keptPlaces.has(placeKey(test)) ? undefined : test.body),
    );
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

  takeReworded(): Pair[] {
    return takeReworded(this.olds, this.news);
  }

  takeEditedBelowFirstLine(): Pair[] {
    const oldKey: KeyOf<WrittenTest> = (old) => {
      const line = this.lineNow(old);
      if (old.kind !== 'code' || line === undefined) return undefined;
      return placeKey({ file: this.fileNow(old), line });
    };
    return this.keepSmallEdits(this.take(oldKey, placeKey));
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
    return this.keepSmallEdits(this.take(oldKey, newKey));
  }

  /** An expectation that was replaced by one of something else is gone, not edited. */
  private keepSmallEdits(pairs: Pair[]): Pair[] {
    const replaced = pairs.filter((pair) => !isSmallEdit(pair));
    for (const { old, now } of replaced) {
      this.olds.add(old);
      this.news.add(now);
    }
    return pairs.filter(isSmallEdit);
  }

  private take(oldKey: KeyOf<WrittenTest>, newKey = oldKey): Pair[] {
    return takePairs(this.olds, this.news, oldKey, newKey);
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
  tracker: CallTracker,
): Matches {
  const headTests = writtenTests(head);
  const matcher = new Matcher(new Set(writtenTests(base)), new Set(headTests), lineMap);
  const kept = [...matcher.takeSameName(), ...matcher.takeRandomlyNamed()];
  const stillWritten = matcher.takeStillWritten(newlyIdleDefinitions(base, head, lineMap));
  const sameCode = [...matcher.takeSameBody(kept), ...matcher.takeRenamedScripts()];

  // A case that a loop has lost shares its calls with the cases that stay.
  const followed = [...kept, ...stillWritten, ...sameCode];
  const inLoops = new Set(
    followed.filter(({ old }) => old.kind === 'named').map(({ old }) => placeKey(old)),
  );
  const candidates = [...matcher.olds].filter((old) => !inLoops.has(placeKey(old)));
  const succession = takeSuccessors(matcher.olds, candidates, headTests, tracker);
  const successors = [...succession.successors].filter((test) => matcher.news.has(test));
  for (const test of successors) matcher.news.delete(test);

  const renamed = [...sameCode, ...matcher.takeReworded()];
  // A test that is named after its code gets a new name with every edit.
  const edited = [...matcher.takeEditedBelowFirstLine(), ...matcher.takeEditedOnFirstLine()];
  return {
    kept,
    stillWritten: [...stillWritten, ...succession.inheritedByIdle],
    renamed,
    edited,
    inherited: succession.inherited,
    removed: succession.removed,
    unmatched: [...matcher.olds],
    added: [...matcher.news],
    successors,
  };
}
