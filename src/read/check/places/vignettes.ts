// The vignettes that failed, each with its part of the step's output and its chunk.
import type { Place } from '../../../shared/model.js';
import { type Sources, wholeFile } from '../../source-finder.js';

const PART_START = /^(?:--- re-building|when running code in) '([^']+)'/;
const PART_END = /^(?:--- (?:failed|finished) re-building|SUMMARY: )/;
const FAILED =
  /^(?:when running code in|Error: (?:processing|tangling) vignette|--- failed re-building) '([^']+)'/;
const KNITR_LINES = /^Quitting from (?:lines +(?:at lines )?|(\S{1,500}):)(\d{1,9})-(\d{1,9})(.*)/;
const SWEAVE_CHUNK = /^(?:Error: )? *chunk (\d{1,9})\b/;

export interface FailedVignette {
  place: Place;
  lines: string[];
}

function partsOf(lines: string[]): string[][] {
  const parts: string[][] = [[]];
  for (const line of lines) {
    if (PART_START.test(line)) parts.push([]);
    parts.at(-1)?.push(line);
    if (PART_END.test(line)) parts.push([]);
  }
  return parts;
}

const firstMatch = (lines: string[], pattern: RegExp): string[] =>
  lines.map((line) => pattern.exec(line)).find(Boolean) ?? [];

/** knitr names the file too, which may be a child of the vignette. */
function knitrChunk(vignette: string, lines: string[], sources: Sources): Place | undefined {
  const [, before, first, last, rest = ''] = firstMatch(lines, KNITR_LINES);
  if (first === undefined) return undefined;
  const named = before ?? /\(([^()]+)\)$/.exec(rest)?.[1] ?? vignette;
  const place = sources.find(named, Number(first), ['vignettes']);
  if (place.line === undefined) return undefined;
  const end = sources.find(named, Number(last), ['vignettes']).line ?? 0;
  return end > place.line ? { ...place, endLine: end } : place;
}

function lineIn(file: string, lines: string[], sources: Sources): number | undefined {
  const [, chunk] = firstMatch(lines, SWEAVE_CHUNK);
  if (chunk !== undefined) {
    return sources.matching(wholeFile(file), (text) => /^<<.*>>=/.test(text))[Number(chunk) - 1];
  }
  const echoed = lines.findLast((line) => /^> [^#\s]/.test(line));
  if (echoed === undefined) return undefined;
  return sources.lineOfCode(wholeFile(file), echoed.slice('> '.length));
}

export function failedVignettes(lines: string[], sources: Sources): FailedVignette[] {
  return partsOf(lines).flatMap((part) => {
    const [, name] = firstMatch(part, FAILED);
    if (name === undefined) return [];
    const { file } = sources.find(name, undefined, ['vignettes', 'inst/doc']);
    const inFile = file === undefined ? {} : { file, line: lineIn(file, part, sources) };
    return [{ place: knitrChunk(name, part, sources) ?? inFile, lines: part }];
  });
}
