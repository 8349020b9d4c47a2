// Which lines a change lost, gained, or added without running them.
import { sum, unique } from '../../shared/collections.js';
import { isRSource } from '../../shared/file-kinds.js';
import type { FileCode, FileCoverage, Side, Statement } from '../../shared/model.js';
import type { Tally } from '../coverage.js';
import type { LineMap } from '../line-map.js';
import {
  idleRows,
  type Line,
  type LineChanges,
  type LineRange,
  linesOf,
  testFilesByLine,
  toRanges,
  uncountedRanges,
} from './line-ranges.js';
import { compareByCode, linesWithNewCode, type Past } from './lines-by-code.js';
import { compareByDiff } from './lines-by-diff.js';
import { originsOf } from './statements.js';
import { withWrittenNames } from './written-names.js';

export interface Patch extends Tally {
  idle: LineRange[];
  /** Functions with new lines, of which no line runs. */
  unrunFunctions: string[];
  /** New code that covr cannot count, or that may have run where covr cannot see it. */
  uncounted: LineRange[];
  /** New code without a count, in files where `# nocov` or `.covrignore` may be the cause. */
  excluded: LineRange[];
}

export const unmeasuredIn = (patch: Patch | undefined): LineRange[] =>
  patch ? [...patch.uncounted, ...patch.excluded] : [];

function byFile<T extends { file: string }>(items: T[] = []): Map<string, T> {
  return new Map(items.map((item) => [item.file, item]));
}

function pastOf(base: Side, head: Side, lineMap: LineMap): Past | undefined {
  if (!base.code || !head.code) return undefined;
  const files = base.coverage ?? [];
  const testFiles = new Map(files.map(({ file, ranBy }) => [file, testFilesByLine(ranBy)]));
  const counted = new Map(
    files.map(({ file, rows }) => [file, new Set(rows.map(([line]) => line))]),
  );
  return {
    origins: originsOf(base.code, head.code, lineMap),
    testFileAt: (file, line) => testFiles.get(file)?.get(line),
    isCounted: (file, line) => counted.get(file)?.has(line) ?? false,
  };
}

/** Lines whose count of zero shows nothing, since a copy without counters may have run them. */
export function unseenLines(code: FileCode | undefined): Set<number> {
  const routines = code?.routines.filter(({ mayRunUncounted }) => mayRunUncounted) ?? [];
  const statements = routines.flatMap((routine) => routine.statements);
  return new Set(statements.flatMap(([, lines, hits]) => (hits === 0 ? lines : [])));
}

/** By the statements where both sides have them, and otherwise by the diff. */
export class LineComparison {
  private readonly past?: Past;
  private readonly code: Map<string, FileCode>;
  private readonly coverage: Map<string, FileCoverage>;
  private readonly back: LineMap;

  constructor(
    private readonly base: Side | undefined,
    private readonly head: Side,
    private readonly lineMap: LineMap,
  ) {
    this.past = base && pastOf(base, head, lineMap);
    this.code = byFile(this.past && head.code);
    this.coverage = byFile(withWrittenNames(head.coverage ?? [], head.code));
    this.back = lineMap.reversed();
  }

  changes(): LineChanges {
    const { past, lineMap } = this;
    const ofFiles: LineChanges[] = [];
    for (const [file, code] of this.code) {
      if (!past) continue;
      const changes = compareByCode(code, this.coverage.get(file), past);
      const unseen = unseenLines(code);
      for (const range of changes.lost) if (unseen.has(range.line)) range.mayRunUnseen = true;
      ofFiles.push(changes);
    }
    for (const before of this.base?.coverage ?? []) {
      const now = this.coverage.get(lineMap.file(before.file) ?? '');
      if (now && !this.code.has(now.file)) ofFiles.push(compareByDiff(before, now, lineMap));
    }
    return {
      lost: ofFiles.flatMap(({ lost }) => lost),
      gained: sum(ofFiles.map(({ gained }) => gained)),
      excluded: ofFiles.flatMap(({ excluded }) => excluded),
    };
  }

  /** The counted lines of a file of the head that have new code. */
  newLines(file: string): Line[] {
    const lines = linesOf(this.coverage.get(file)?.rows ?? []);
    const code = this.code.get(file);
    if (code && this.past) return linesWithNewCode(code, lines, this.past.origins);
    return lines.filter(({ number }) => this.back.line(file, number) === undefined);
  }

  private newUncounted({ file, routines, mayExclude }: FileCode): LineRange[] {
    const isR = isRSource(file);
    if (!isR && !mayExclude) return [];
    const isNew = (statement: Statement, line: number): boolean =>
      this.past ? !this.past.origins.has(statement) : this.back.line(file, line) === undefined;
    const counted = new Set(this.coverage.get(file)?.rows.map(([line]) => line));
    // `# nocov` can take a single line out of a function. In C, a declaration has no count either.
    const isLeftOut = ([, lines]: Statement): boolean =>
      isR && mayExclude && !lines.some((line) => counted.has(line));
    return routines.flatMap(({ name, statements: all }) => {
      const statements = all.every(([, , hits]) => hits === null) ? all : all.filter(isLeftOut);
      const numbers = statements.flatMap((own) => own[1].filter((line) => isNew(own, line)));
      return uncountedRanges(file, name, numbers);
    });
  }

  patch(): Patch {
    const patch: Patch = {
      run: 0,
      total: 0,
      idle: [],
      unrunFunctions: [],
      uncounted: [],
      excluded: [],
    };
    for (const code of this.head.code ?? []) {
      patch[code.mayExclude ? 'excluded' : 'uncounted'].push(...this.newUncounted(code));
    }
    const codeOf = byFile(this.head.code);
    for (const [file, { rows }] of this.coverage) {
      const unseen = unseenLines(codeOf.get(file));
      const isUnseen = (line: Line): boolean => idleRows(line) > 0 && unseen.has(line.number);
      const all = this.newLines(file);
      for (const range of toRanges(file, all.filter(isUnseen))) patch.uncounted.push(range);
      const added = all.filter((line) => !isUnseen(line));
      const idle = added.filter((line) => idleRows(line) > 0);
      patch.total += added.length;
      patch.run += added.length - idle.length;
      for (const range of toRanges(file, idle)) patch.idle.push(range);
      const running = new Set(rows.filter(([, , hits]) => hits > 0).map(([, name]) => name));
      const names = unique(idle.map((line) => line.function));
      patch.unrunFunctions.push(...names.filter((name) => name !== '' && !running.has(name)));
    }
    return patch;
  }
}
