// Finds a test by its description, for output that gives no line.
import { groupBy, onlyOne } from '../../shared/collections.js';
import type { Place } from '../../shared/model.js';
import type { Sources } from '../source-finder.js';

const CALL = /^\s*(?:\w+::)?(?:test_that|it|assert)\(/;
const DESCRIPTION =
  /^[^(]*\(\s*(?:\w+ *= *)?(?:"((?:[^"\\]|\\.){0,500})"|'((?:[^'\\]|\\.){0,500})')/;

interface NamedPlace {
  name: string;
  file: string;
  line: number;
}

export function testsNamedIn(file: string, sources: Sources): NamedPlace[] {
  const lines = sources.lines(file);
  return sources.once(`tests in ${file}`, () =>
    lines.flatMap((text, index) => {
      if (!CALL.test(text)) return [];
      const [, double, single] = DESCRIPTION.exec(text + (lines[index + 1] ?? '')) ?? [];
      const name = (double ?? single)?.replace(/\\(["'\\])/g, '$1');
      return name === undefined ? [] : [{ name, file, line: index + 1 }];
    }),
  );
}

/** The one test with that description in these files. Of several, their one file. */
export function testNamed(name: string, files: string[], sources: Sources): Place | undefined {
  const all = files.flatMap((file) => testsNamedIn(file, sources));
  const named = all.filter((test) => test.name === name);
  const [file, tests = []] = onlyOne([...groupBy(named, (test) => test.file)]) ?? [];
  return file === undefined ? undefined : { file, line: onlyOne(tests)?.line };
}
