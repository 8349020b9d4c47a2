// Reads a log line by line, however it was saved, in memory that does not grow with its size.
import { closeSync, openSync, readSync } from 'node:fs';
import { cleanLine } from '../shared/text/clean.js';
import { lineDecoder } from './code-pages.js';
import { wideDecoder, withoutByteOrderMark } from './encoding.js';

const CHUNK = 256 * 1024;
const LONGEST_LINE = 4000;
export const NEWLINE = 10;
export const RETURN = 13;

function* chunksOf(path: string): Generator<Buffer> {
  const fd = openSync(path, 'r');
  try {
    for (;;) {
      const buffer = Buffer.allocUnsafe(CHUNK);
      const length = readSync(fd, buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    closeSync(fd);
  }
}

/** Turns UTF-16 into UTF-8, so that the end of a line is one byte. */
function* narrowChunks(chunks: Iterable<Buffer>): Generator<Buffer> {
  let decoder: TextDecoder | undefined;
  let isFirst = true;
  for (const chunk of chunks) {
    if (isFirst) decoder = wideDecoder(chunk);
    isFirst = false;
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
}

/** A file that has only carriage returns uses them to end lines, not to redraw one. */
function separatorIn(bytes: Buffer): number | undefined {
  if (bytes.includes(NEWLINE)) return NEWLINE;
  return bytes.includes('\r> ') || bytes.includes('\r* ') ? RETURN : undefined;
}

/** A carriage return in the last two bytes may be part of the line's ending. */
function lastRedraw(bytes: Buffer): Buffer {
  return bytes.subarray(bytes.lastIndexOf(RETURN, -3) + 1);
}

function withPlainMarks(line: string): string {
  // Most lines have none, and one test is faster than three replacements.
  if (!/[\ufeff‘’“”]/.test(line)) return line;
  return withoutByteOrderMark(line).replace(/[‘’]/g, "'").replace(/[“”]/g, '"');
}

function tidy(bytes: Buffer, decode: (bytes: Buffer) => string): string {
  // Of a progress line the last state counts; of any other, the start.
  const shown = bytes.length > LONGEST_LINE ? lastRedraw(bytes) : bytes;
  const withEscapes = decode(shown).slice(0, 4 * LONGEST_LINE);
  const line = cleanLine(withEscapes).slice(0, LONGEST_LINE);
  return withPlainMarks(line.trimEnd());
}

/**
 * Lines come without escapes or carriage returns, and with straight quotes. Each is UTF-8 if it can
 * be, and otherwise in the log's code page.
 */
export function* decodedLines(chunks: Iterable<Buffer>): Generator<string> {
  const decode = lineDecoder();
  let knownSeparator: number | undefined;
  let unfinished: Buffer = Buffer.alloc(0);
  for (const chunk of narrowChunks(chunks)) {
    const bytes = Buffer.concat([unfinished, chunk]);
    knownSeparator ??= separatorIn(bytes);
    const separator = knownSeparator ?? NEWLINE;

    let start = 0;
    let end = bytes.indexOf(separator);
    while (end >= 0) {
      yield tidy(bytes.subarray(start, end), decode);
      start = end + 1;
      end = bytes.indexOf(separator, start);
    }

    unfinished = bytes.subarray(start);
    if (unfinished.length > CHUNK) unfinished = lastRedraw(unfinished).subarray(0, CHUNK);
  }
  if (unfinished.length > 0) yield tidy(unfinished, decode);
}

export const readLines = (path: string): Generator<string> => decodedLines(chunksOf(path));
