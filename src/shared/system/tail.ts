// Follows a file that another process is writing.
import { closeSync, fstatSync, openSync, readSync, truncateSync } from 'node:fs';
import { StringDecoder } from 'node:string_decoder';

const CHUNK = 256 * 1024;
const KEPT_END = 16 * 1024;
const LARGEST_FILE = 32 * 1024 * 1024;

export class Tail {
  private readonly fd: number;
  private readonly decoder = new StringDecoder('utf8');
  private readonly buffer = Buffer.allocUnsafe(CHUNK);
  private position = 0;
  private discarded = 0;
  private unfinished = '';

  /** A line longer than `longestLine` is handed over in parts. */
  constructor(
    private readonly path: string,
    private readonly longestLine = Infinity,
  ) {
    this.fd = openSync(path, 'r');
  }

  size(): number {
    return fstatSync(this.fd).size;
  }

  /** The next whole lines before the offset `until`; undefined if there is no more to read. */
  read(until: number): string[] | undefined {
    const length = Math.min(CHUNK, until - this.position);
    const read = length > 0 ? readSync(this.fd, this.buffer, 0, length, this.position) : 0;
    if (read === 0) return undefined;
    this.position += read;
    const lines = (this.unfinished + this.decoder.write(this.buffer.subarray(0, read))).split('\n');
    this.unfinished = lines.pop() ?? '';
    if (this.unfinished.length > this.longestLine) lines.push(...this.rest());
    return lines;
  }

  *linesUpTo(offset: number): Generator<string> {
    for (let lines = this.read(offset); lines; lines = this.read(offset)) yield* lines;
  }

  rest(): string[] {
    const rest = this.unfinished;
    this.unfinished = '';
    return rest ? [rest] : [];
  }

  /** Passes over all but the last of what has been written. */
  skipAhead(): void {
    const start = this.size() - KEPT_END;
    if (start <= this.position) return;
    this.position = start;
    this.unfinished = '';
  }

  /** Keeps endless output from filling the disk. The writer goes on at its old offset. */
  discardIfHuge(): void {
    if (this.position - this.discarded < LARGEST_FILE) return;
    try {
      truncateSync(this.path);
      this.discarded = this.position;
    } catch {
      // Windows may refuse while the file is open.
    }
  }

  close(): void {
    closeSync(this.fd);
  }
}
