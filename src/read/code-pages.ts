// Finds the code page of a log that is not UTF-8, from what R and testthat always print in it.
import { isUtf8 } from 'node:buffer';
import { narrowText } from './encoding.js';

/** GBK and EUC-KR have the same bytes for quotes, so quotes alone mean the first. */
const CODE_PAGES: [label: string, charsets: RegExp][] = [
  ['gb18030', /^(?:CP936|GB)/i],
  ['shift_jis', /^(?:CP932|SHIFT|SJIS)/i],
  ['big5', /^(?:CP950|BIG5)/i],
  ['euc-kr', /^(?:CP949|EUC-?KR)/i],
  ['euc-jp', /^EUC-?JP/i],
  ['ibm866', /^CP866/i],
  ['koi8-r', /^KOI8/i],
];
const CHARSET = '* using session charset: ';
const RULE = /(?:^|\dm)(?:──|══)[ ─═]/;
const QUOTED = /‘[ -~]{1,500}’/;
/** After these a log is taken to be Latin-1, since trying each code page is slow. */
const MOST_TRIES = 5000;

/** A build of Node may lack some. */
function decoderOf(label: string): TextDecoder[] {
  try {
    return [new TextDecoder(label)];
  } catch {
    return [];
  }
}

function showing(mark: RegExp, bytes: Buffer, decoders: TextDecoder[]): TextDecoder | undefined {
  return decoders.find((decoder) => mark.test(decoder.decode(bytes)));
}

/** For the lines of one log, in their order. They are Latin-1 until its code page shows. */
export function lineDecoder(): (bytes: Buffer) => string {
  let all: TextDecoder[] | undefined;
  let sure: TextDecoder | undefined;
  let likely: TextDecoder | undefined;
  let tries = 0;

  function readCharset(line: string): void {
    const named = CODE_PAGES.find(([, charsets]) => charsets.test(line.slice(CHARSET.length)));
    if (named) [sure] = decoderOf(named[0]);
  }

  return (bytes) => {
    if (isUtf8(bytes)) {
      const line = bytes.toString();
      if (line.startsWith(CHARSET)) readCharset(line);
      // A double-byte letter may happen to be valid as two bytes of UTF-8.
      return sure && /[\u0080-\u07ff]/.test(line) ? sure.decode(bytes) : line;
    }
    if (!sure && tries++ < MOST_TRIES) {
      all ??= CODE_PAGES.flatMap(([label]) => decoderOf(label));
      sure = showing(RULE, bytes, all);
      likely ??= showing(QUOTED, bytes, all);
    }
    return (sure ?? likely)?.decode(bytes) ?? narrowText(bytes);
  };
}
