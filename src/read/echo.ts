// Follows R's echo through a script, to know which statement was running.

const PROMPTS = ['>', '+'];
const BLANK_OR_COMMENT = /^\s*(#|$)/;
const ECHOED_CALL = /^> [\w.:]+ *(\(|<-)/;
const QUIT = /\b(q|quit)\(/;

export class Echo {
  /** Where in the script the last statement starts. */
  line?: number;
  seenStatement = false;
  /** Whether the last statement ends R. */
  quits = false;
  private linesEchoed = 0;

  constructor(private readonly script: string[]) {}

  /** Whether this line is R reading a new statement. */
  follow(text: string): boolean {
    const prompt = this.advance(text);
    const startsStatement = prompt === '>' || this.isStatementOutsideScript(text);
    if (startsStatement) {
      this.seenStatement = true;
      this.quits = QUIT.test(text);
    } else if (text.startsWith('+ ')) {
      this.quits ||= QUIT.test(text);
    }
    return startsStatement;
  }

  /** Moves on if `text` echoes the script's next line, and gives the prompt that it has. */
  private advance(text: string): string | undefined {
    const expected = this.script[this.linesEchoed]?.trimEnd();
    if (expected === undefined) return undefined;
    const shown = text.trimEnd();
    // Output that lacks its newline stands before the prompt.
    const prompt = PROMPTS.find((mark) => shown.endsWith(`${mark} ${expected}`.trimEnd()));
    if (prompt === undefined) return undefined;
    this.linesEchoed++;
    if (prompt === '>' && !BLANK_OR_COMMENT.test(expected)) this.line = this.linesEchoed;
    return prompt;
  }

  private isStatementOutsideScript(text: string): boolean {
    // A message may quote lines that start with ">", so without the script only a call counts.
    if (this.linesEchoed === 0) return ECHOED_CALL.test(text);
    return text.startsWith('> proc.time()');
  }
}
