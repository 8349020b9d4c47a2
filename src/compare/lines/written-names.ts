// covr names a function after the last variable that holds it. A reader looks for the written name.
import type { CoverageRow, FileCode, FileCoverage, Routine } from '../../shared/model.js';

const lastLineOf = ({ statements }: Routine): number =>
  statements.reduce((last, [, lines]) => Math.max(last, lines.at(-1) ?? 0), 0);

function renamed(rows: CoverageRow[], routines: Routine[]): CoverageRow[] {
  const ends = routines.map((routine) => ({ ...routine, last: lastLineOf(routine) }));
  return rows.map(([line, name, hits]) => {
    // Two classes of one file may each have an `initialize`.
    const own = ends.find(({ last }) => last >= line) ?? ends.at(-1);
    return [line, own?.countedAs?.includes(name) ? own.name : name, hits];
  });
}

/** Only for naming lines. Rows are merged by covr's own names. */
export function withWrittenNames(coverage: FileCoverage[], code: FileCode[] = []): FileCoverage[] {
  const routinesOf = new Map(code.map(({ file, routines }) => [file, routines]));
  return coverage.map((file) => {
    const routines = routinesOf.get(file.file) ?? [];
    const hasOtherNames = routines.some(({ countedAs }) => countedAs);
    return hasOtherNames ? { ...file, rows: renamed(file.rows, routines) } : file;
  });
}
