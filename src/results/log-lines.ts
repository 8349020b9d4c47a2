// Reads a log line by line, however it was saved, in memory that does not grow with its size.
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
import { cleanLine } from '../text/clean.js';

const CHUNK = 256 * 1024;
const LONGEST_LINE = 4000;
const NEWLINE = 10;
const RETURN = 13;

/** Without a byte-order mark, UTF-16 shows itself by the zero bytes of its ASCII characters. */
function wideEncoding(start: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const sample = start.subarray(0, 512);
  const zeros = (offset: number): number =>
    sample.filter((byte, index) => byte === 0 && index % 2 === offset).length;
  if (
    sample.subarray(0, 2).equals(Buffer.from([0xff, 0xfe])) ||
    (zeros(1) > sample.length / 4 && zeros(0) < zeros(1) / 4)
  )
    return 'utf-16le';
  if (
    sample.subarray(0, 2).equals(Buffer.from([0xfe, 0xff])) ||
    (zeros(0) > sample.length / 4 && zeros(1) < zeros(0) / 4)
  )
    return 'utf-16be';
  return undefined;
}

// Windows-1252 is Latin-1 with curly quotes and bullets, and Node 20's decoder leaves those out.
const WINDOWS_MARKS: Record<string, string> = {
  '\x85': '…',
  '\x91': '‘',
  '\x92': '’',
  '\x93': '“',
  '\x94': '”',
  '\x95': '•',
  '\x96': '–',
  '\x97': '—',
};

const narrowText = (bytes: Buffer): string =>
  isUtf8(bytes)
    ? bytes.toString()
    : bytes.toString('latin1').replace(/[\x85\x91-\x97]/g, (mark) => WINDOWS_MARKS[mark] ?? mark);

export function decode(bytes: Buffer): string {
  const wide = wideEncoding(bytes);
  return (wide ? new TextDecoder(wide).decode(bytes) : narrowText(bytes)).replace(/^\ufeff/, '');
}

function* chunksOf(path: string): Generator<Buffer> {
  const fd = openSync(path, 'r');
  try {
    for (
      let read, buffer = Buffer.allocUnsafe(CHUNK);
      (read = readSync(fd, buffer)) > 0;
      buffer = Buffer.allocUnsafe(CHUNK)
    )
      yield buffer.subarray(0, read);
  } finally {
    closeSync(fd);
  }
}

function tidy(bytes: Buffer): string {
  // Of a progress line the last state counts; of any other, the start.
  const redrawn =
    bytes.length > LONGEST_LINE ? bytes.subarray(bytes.lastIndexOf(RETURN, -3) + 1) : bytes;
  const line = cleanLine(narrowText(redrawn).slice(0, 4 * LONGEST_LINE))
    .slice(0, LONGEST_LINE)
    .trimEnd();
  return /[\ufeff‘’“”]/.test(line)
    ? line
        .replace(/^\ufeff/, '')
        .replace(/[‘’]/g, "'")
        .replace(/[“”]/g, '"')
    : line;
}

/** Lines come without escapes or carriage returns, and with straight quotes. Each is UTF-8 if it can be, and otherwise Latin-1. */
export function* linesOf(chunks: Iterable<Buffer>): Generator<string> {
  let decoder: TextDecoder | null | undefined;
  let separator: number | undefined;
  let unfinished: Buffer = Buffer.alloc(0);
  for (const chunk of chunks) {
    if (decoder === undefined) {
      const wide = wideEncoding(chunk);
      decoder = wide ? new TextDecoder(wide) : null;
    }
    const bytes = Buffer.concat([
      unfinished,
      decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk,
    ]);
    // A file that has only carriage returns uses them to end lines, not to redraw one.
    separator ??= bytes.includes(NEWLINE) ? NEWLINE : bytes.includes('\r> ') ? RETURN : undefined;
    let start = 0;
    for (let end; (end = bytes.indexOf(separator ?? NEWLINE, start)) >= 0; start = end + 1)
      yield tidy(bytes.subarray(start, end));
    unfinished = bytes.subarray(start);
    if (unfinished.length > CHUNK)
      unfinished = unfinished.subarray(unfinished.lastIndexOf(RETURN, -3) + 1).subarray(0, CHUNK);
  }
  if (unfinished.length > 0) yield tidy(unfinished);
}

export const readLines = (path: string): Generator<string> => linesOf(chunksOf(path));
