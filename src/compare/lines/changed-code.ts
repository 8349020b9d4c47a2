// The changed lines that a failed test ran. It says what ran, not what is to blame.
import { keyOf, uniqueBy } from '../../shared/collections.js';
import { isRSource } from '../../shared/file-kinds.js';
import type { Change, CodeLine, FileCode, Statement } from '../../shared/model.js';
import { LineMap } from '../line-map.js';
import { matchRoutines, type RoutinePair } from './routines.js';
import { type Origin, originsOf } from './statements.js';

/** The first lines of the statements, in changed files, that ran. */
export interface Evidence {
  ran: CodeLine[];
  /** Before the test, outside any other: in a helper, or at the top of its file. */
  around: CodeLine[];
}

const MOST_NAMED = 3;

const lineKey = ({ file, line }: CodeLine): string => keyOf(file, line);

/** One line of each function says more than three of one. */
function mostTelling(lines: CodeLine[]): CodeLine[] {
  const ofEach = uniqueBy(lines, (line) => keyOf(line.file, line.function));
  return uniqueBy([...ofEach, ...lines], lineKey).slice(0, MOST_NAMED);
}

/** Deleting or reordering statements leaves no new line that a test could be seen to run. */
function changesUnseen({ old, now }: RoutinePair, origins: Map<Statement, Origin>): boolean {
  return (
    now.statements.length < old.statements.length ||
    now.statements.some((statement) => origins.get(statement)?.isReordered)
  );
}

export class ChangedCode {
  private readonly lines = new Map<string, CodeLine>();
  /** Those of the changed lines that can run without covr seeing it. */
  private readonly unseen: CodeLine[] = [];
  /** False if the change does more to the package's code than those lines show. */
  private readonly isAllKnown: boolean;

  constructor(base: FileCode[], head: FileCode[], changes: Change[]) {
    const lineMap = new LineMap(changes);
    const back = lineMap.reversed();
    const origins = originsOf(base, head, lineMap);
    for (const { file, routines } of head.filter((code) => isRSource(code.file))) {
      for (const { name, statements, mayRunUncounted = false } of routines) {
        for (const [, lines, hits] of statements.filter((other) => !origins.has(other))) {
          const [first = 1] = lines;
          // A statement of several lines is named by the one that was edited.
          const line = lines.find((own) => back.line(file, own) === undefined) ?? first;
          const named = { file, line, function: name || undefined };
          this.lines.set(lineKey({ file, line: first }), named);
          if (hits === null || mayRunUncounted) this.unseen.push(named);
        }
      }
    }
    const outside = (code: FileCode[]): string =>
      code
        .flatMap((file) => file.outside ?? [])
        .sort()
        .join();
    const hasUnseen = matchRoutines(base, head, lineMap).some((pair) =>
      changesUnseen(pair, origins),
    );
    this.isAllKnown = this.unseen.length === 0 && !hasUnseen && outside(base) === outside(head);
  }

  /** Empty only if it is sure that the test ran none. */
  ranBy({ ran, around }: Evidence, seesAllThatRan: boolean): CodeLine[] | undefined {
    const changed = (lines: CodeLine[]): CodeLine[] =>
      lines.flatMap((line) => this.lines.get(lineKey(line)) ?? []);
    const own = uniqueBy(changed(ran), lineKey).sort((a, b) => a.line - b.line);
    if (own.length === 0) {
      return seesAllThatRan && this.isAllKnown && changed(around).length === 0 ? [] : undefined;
    }
    return mostTelling(own);
  }

  /** Changed lines that any test may have run. */
  unmeasured(): CodeLine[] | undefined {
    return this.unseen.length > 0 ? mostTelling(this.unseen) : undefined;
  }
}
