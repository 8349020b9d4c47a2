// Finds, in the package, the files and lines that a log speaks of.
import { existsSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { globSync } from 'tinyglobby';
import { groupBy } from '../collections.js';
import type { Place } from '../model.js';
import { Places } from '../messages/place-checker.js';
import { readLines } from './log-lines.js';

const LARGEST_SOURCE = 8 * 1024 * 1024;
const DEFINITION = /^\s*[`"']?([^\s`"'(]{1,200})[`"']?\s*(?:<-|=)\s*(?:function\b|\\\(|$)/;

export const squeezed = (code: string): string => code.replace(/\s+/g, '').replaceAll("'", '"');

export interface Span {
  file: string;
  line: number;
  endLine: number;
}

export class Sources {
  private readonly places: Places;
  private readonly texts = new Map<string, string[]>();
  private byName?: Map<string, string[]>;
  private readonly definitions = new Map<string, Map<string, Span[]>>();

  constructor(readonly root: string) {
    this.places = new Places(root);
  }

  files(pattern: string, dir = ''): string[] {
    const cwd = join(this.root, dir);
    return existsSync(cwd)
      ? globSync(pattern, { cwd, dot: true, followSymbolicLinks: false })
          .sort()
          .map((file) => posix.join(dir, file))
      : [];
  }

  lines(file: string): string[] {
    let lines = this.texts.get(file);
    if (!lines) {
      const path = join(this.root, file);
      lines =
        this.places.check({ file }).file !== undefined && statSync(path).size < LARGEST_SOURCE
          ? [...readLines(path)]
          : [];
      this.texts.set(file, lines);
    }
    return lines;
  }

  /** A path as R CMD check prints it, or one that is relative to any of `dirs`. */
  find(printed: string, line: number | undefined, dirs: string[] = ['']): Place {
    const path = printed.replaceAll('\\', '/');
    const [, source, tests, installed] =
      /\.Rcheck\/(?:00_pkg_src\/[^/]+\/(.*)|tests(?:_\w+)?\/(.*)|[^/]+\/(.*))/.exec(path) ?? [];
    const candidates = [
      ...(source === undefined ? [] : [source]),
      ...(tests === undefined ? [] : [`tests/${tests}`]),
      ...(installed === undefined ? [] : [`inst/${installed}`]),
      ...(path.startsWith('/') ? [] : dirs.map((dir) => posix.join(dir, path))),
    ];
    return (
      candidates
        .map((file) => this.places.check({ file: posix.normalize(file), line }))
        .find(({ file }) => file !== undefined) ?? {}
    );
  }

  /** As `find`, and failing that the one test file of that name. */
  findTest(printed: string, line: number | undefined, dirs: string[]): Place {
    const place = this.find(printed, line, dirs);
    if (place.file !== undefined) return place;
    this.byName ??= groupBy(
      ['tests', 'inst'].flatMap((dir) => this.files('**/*.{R,r,md}', dir)),
      (file) => posix.basename(file),
    );
    const [file, other] = this.byName.get(posix.basename(printed.replaceAll('\\', '/'))) ?? [];
    return other === undefined ? this.places.check({ file, line }) : {};
  }

  /** Where functions of that name are defined at the top level of files under `dir`. Each ends where the next begins. */
  defining(name: string, dir: string): Span[] {
    if (!this.definitions.has(dir)) {
      const spans = this.files('**/*.{R,r}', dir).flatMap((file) => {
        const lines = this.lines(file);
        const all = lines.flatMap((text, index) => {
          const found = DEFINITION.exec(text)?.[1];
          return found === undefined
            ? []
            : [{ name: found, line: index + 1, indent: text.search(/\S/) }];
        });
        const outer = all.filter(({ indent }) => indent <= (all[0]?.indent ?? 0));
        return outer.map((start, index) => ({
          ...start,
          file,
          endLine: (outer[index + 1]?.line ?? lines.length + 1) - 1,
        }));
      });
      this.definitions.set(
        dir,
        groupBy(spans, (span) => span.name),
      );
    }
    return this.definitions.get(dir)?.get(name) ?? [];
  }

  /** The lines of a span whose code passes a test. */
  matching({ file, line, endLine }: Span, test: (code: string) => boolean): number[] {
    return this.lines(file)
      .slice(line - 1, endLine)
      .flatMap((text, index) => (!/^\s*#/.test(text) && test(text) ? line + index : []));
  }

  /** The one line of a span on which `code` starts. A log may have cut the code short, or wrapped it elsewhere. */
  lineOfCode(span: Span, code: string): number | undefined {
    const wanted = squeezed(code).slice(0, 200);
    const lines = this.lines(span.file);
    const name = /^\W*[\w.]*/.exec(wanted)?.[0] ?? '';
    const starts = this.matching(span, (text) => squeezed(text).includes(name)).filter((line) => {
      const found = squeezed(lines.slice(line - 1, line + 20).join('')).indexOf(wanted);
      return found >= 0 && found < squeezed(lines[line - 1] ?? '').length;
    });
    return wanted !== '' && starts.length === 1 ? starts[0] : undefined;
  }
}
