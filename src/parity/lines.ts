// Which lines a change lost, gained, or added without running them.
import { groupBy, unique } from '../collections.js';
import type { FileCoverage } from '../model.js';
import type { Tally } from './coverage.js';
import type { Trail } from './trail.js';

/** Neighbouring lines of one function. Only `count` of them count as code. */
export interface LineRange {
  file: string;
  line: number;
  endLine: number;
  count: number;
  function: string;
  ranBy: string[];
}

interface Line {
  run: number;
  total: number;
  function: string;
}

function linesOf({ rows }: FileCoverage): Map<number, Line> {
  return new Map(
    [...groupBy(rows, ([line]) => line)]
      .sort(([a], [b]) => a - b)
      .map(([line, same]) => {
        const idle = same.filter(([, , hits]) => hits === 0);
        return [
          line,
          { run: same.length - idle.length, total: same.length, function: (idle[0] ?? same[0])[1] },
        ];
      }),
  );
}

function toRanges(
  file: string,
  lines: Map<number, Line>,
  chosen: Map<number, string | undefined>,
): LineRange[] {
  const ranges: LineRange[] = [];
  for (const [line, { function: name }] of lines) {
    if (!chosen.has(line)) continue;
    const last = ranges.at(-1);
    const ranBy = [chosen.get(line) ?? []].flat();
    if (last?.endLine === line - 1 && last.function === name) {
      Object.assign(last, {
        endLine: line,
        count: last.count + 1,
        ranBy: unique([...last.ranBy, ...ranBy]),
      });
    } else ranges.push({ file, line, endLine: line, count: 1, function: name, ranBy });
  }
  return ranges;
}

/**
 * A diff may pair a common line, such as `return(NULL)`, of a deleted function with one of a new function.
 * So a line is followed into a function of another name only if most of its function went with it.
 */
function survivors(
  file: string,
  before: Map<number, Line>,
  now: Map<number, Line>,
  trail: Trail,
): [number, number][] {
  return [...groupBy(before, ([, line]) => line.function)].flatMap(([name, lines]) => {
    const pairs = lines
      .map(([line]): [number, number] => [line, trail.line(file, line) ?? 0])
      .filter(([, moved]) => now.has(moved));
    return [...groupBy(pairs, ([, moved]) => now.get(moved)?.function)].flatMap(
      ([newName, same]) => (newName === name || same.length * 2 > lines.length ? same : []),
    );
  });
}

export function compareLines(
  base: FileCoverage[],
  head: FileCoverage[],
  trail: Trail,
): { lost: LineRange[]; gained: number } {
  const headFiles = new Map(head.map((file) => [file.file, file]));
  let gained = 0;
  const lost = base.flatMap((old) => {
    const current = headFiles.get(trail.file(old.file) ?? '');
    if (!current) return [];
    const [before, now] = [linesOf(old), linesOf(current)];
    const testOf = new Map(
      old.ranBy?.flatMap(([test, lines]) => lines.map((line) => [line, test] as const)),
    );
    const chosen = new Map<number, string | undefined>();
    for (const [line, moved] of survivors(old.file, before, now, trail)) {
      const [was, is] = [before.get(line), now.get(moved)];
      if (!was || !is) continue;
      if (is.run < was.run && is.total - is.run > was.total - was.run)
        chosen.set(moved, testOf.get(line));
      else if (is.run > was.run && was.run < was.total) gained++;
    }
    return toRanges(current.file, now, chosen);
  });
  return { lost, gained };
}

export interface Patch extends Tally {
  idle: LineRange[];
}

/** `back` leads from the head to the base. */
export function patchCoverage(head: FileCoverage[], back: Trail): Patch {
  const patch: Patch = { run: 0, total: 0, idle: [] };
  for (const coverage of head) {
    const lines = linesOf(coverage);
    const added = [...lines].filter(([line]) => back.line(coverage.file, line) === undefined);
    const idle = added.filter(([, { run, total }]) => run < total);
    patch.total += added.length;
    patch.run += added.length - idle.length;
    patch.idle = patch.idle.concat(
      toRanges(coverage.file, lines, new Map(idle.map(([line]) => [line, undefined]))),
    );
  }
  return patch;
}
