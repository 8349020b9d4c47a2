// Text from bytes, in whichever encoding a runner's shell saved them.
import { isUtf8 } from 'node:buffer';

const LITTLE_ENDIAN_MARK = Buffer.from([0xff, 0xfe]);
const BIG_ENDIAN_MARK = Buffer.from([0xfe, 0xff]);
const SAMPLE_BYTES = 512;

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

/** Without a byte-order mark, UTF-16 shows itself by the zero bytes of its ASCII characters. */
function wideEncoding(start: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const sample = start.subarray(0, SAMPLE_BYTES);
  const mark = sample.subarray(0, 2);
  const evenZeros = sample.filter((byte, index) => byte === 0 && index % 2 === 0).length;
  const oddZeros = sample.filter((byte, index) => byte === 0 && index % 2 === 1).length;
  const prevail = (zeros: number, others: number): boolean =>
    zeros > sample.length / 4 && others < zeros / 4;
  if (mark.equals(LITTLE_ENDIAN_MARK) || prevail(oddZeros, evenZeros)) return 'utf-16le';
  if (mark.equals(BIG_ENDIAN_MARK) || prevail(evenZeros, oddZeros)) return 'utf-16be';
  return undefined;
}

/** Undefined unless the file that starts with these bytes is UTF-16. */
export function wideDecoder(start: Buffer): TextDecoder | undefined {
  const encoding = wideEncoding(start);
  return encoding && new TextDecoder(encoding);
}

/** UTF-8 if it can be, and otherwise Latin-1. */
export function narrowText(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  const latin1 = bytes.toString('latin1');
  return latin1.replace(/[\x85\x91-\x97]/g, (mark) => WINDOWS_MARKS[mark] ?? mark);
}

export const withoutByteOrderMark = (text: string): string => text.replace(/^\ufeff/, '');

export function decode(bytes: Buffer): string {
  const text = wideDecoder(bytes)?.decode(bytes) ?? narrowText(bytes);
  return withoutByteOrderMark(text);
}
