// Splits C, C++ and Fortran into functions and statements, without white space and comments.
// It need not understand the code, only split the same code in the same way however it is laid out.

export interface CompiledStatement {
  text: string;
  lines: number[];
}

export interface CompiledRoutine {
  name: string;
  statements: CompiledStatement[];
}

interface Token {
  text: string;
  line: number;
}

const COMMENT = String.raw`//.*|/\*[^]*?(?:\*/|$(?![^]))`;
const DIRECTIVE = String.raw`#(?:\\\r?\n|.)*`;
const LITERAL = String.raw`"(?:\\[^]|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'`;
const C_TOKEN = new RegExp(String.raw`${COMMENT}|${DIRECTIVE}|${LITERAL}|\w+|\n|\S`, 'g');
const NO_CODE = /^(\/[/*]|#|\n)/;
const WITH_CONDITION = ['if', 'for', 'while', 'switch'];
const WITHOUT_CODE = ['else', 'do'];
const FORTRAN_HEADER = /^(?!end)(?:[\w()*=]+ +)*(?:subroutine|function) +(\w+)/;

function* tokensOf(source: string): Generator<Token> {
  let line = 1;
  for (const [text] of source.matchAll(C_TOKEN)) {
    if (!NO_CODE.test(text)) yield { text, line };
    if (text.includes('\n')) line += text.split('\n').length - 1;
  }
}

class CSplitter {
  /** Macros can define functions too, so what is outside any is kept as one without a name. */
  private readonly outside: CompiledRoutine = { name: '', statements: [] };
  readonly routines = [this.outside];
  private routine = this.outside;
  private pending: Token[] = [];
  private parentheses = 0;
  /** For each open brace, the parentheses that were open around it. */
  private readonly braces: number[] = [];
  private routineDepth = 0;

  take(token: Token): void {
    const { text } = token;
    if (text === '{') this.open(token);
    else if (text === '}') this.close(token);
    else if (text === ';' && this.parentheses === 0) this.endStatement();
    else if (this.pending.length > 0 || !WITHOUT_CODE.includes(text)) this.add(token);
  }

  private add(token: Token): void {
    this.pending.push(token);
    if (token.text === '(') this.parentheses++;
    if (token.text === ')') this.parentheses = Math.max(0, this.parentheses - 1);
    const first = this.pending[0]?.text ?? '';
    const endsCondition = token.text === ')' && WITH_CONDITION.includes(first);
    const endsLabel = token.text === ':' && ['case', 'default'].includes(first);
    if (this.parentheses === 0 && (endsCondition || endsLabel)) this.endStatement();
  }

  private open(brace: Token): void {
    const nameAt = this.pending.findIndex(({ text }) => text === '(') - 1;
    const name = this.pending[nameAt];
    if (this.routine === this.outside && name) {
      this.routine = { name: name.text, statements: [] };
      this.routines.push(this.routine);
      this.routineDepth = this.braces.length;
      // Without its name, the heading is still the same when the function is renamed.
      this.pending[nameAt] = { ...name, text: '' };
      this.pending.push(brace);
    }
    this.endStatement();
    this.braces.push(this.parentheses);
    this.parentheses = 0;
  }

  private close(brace: Token): void {
    this.endStatement();
    this.parentheses = this.braces.pop() ?? 0;
    if (this.routine === this.outside || this.braces.length > this.routineDepth) return;
    // gcov counts the end of a function.
    this.pending.push(brace);
    this.endStatement();
    this.routine = this.outside;
  }

  private endStatement(): void {
    if (this.pending.length === 0) return;
    const text = this.pending.map((token) => token.text).join('');
    const lines = [...new Set(this.pending.map(({ line }) => line))];
    this.routine.statements.push({ text, lines });
    this.pending = [];
  }
}

export function splitC(source: string): CompiledRoutine[] {
  const splitter = new CSplitter();
  for (const token of tokensOf(source)) splitter.take(token);
  return splitter.routines;
}

export function splitFortran(source: string, isFixedForm: boolean): CompiledRoutine[] {
  let routine: CompiledRoutine = { name: '', statements: [] };
  const routines = [routine];
  let goesOn = false;
  for (const [index, written] of source.toLowerCase().split(/\r?\n/).entries()) {
    const code = written.replace(/![^'"]*$/, '').trim();
    if (code === '' || code.startsWith('!') || (isFixedForm && /^[c*]/.test(written))) continue;
    const isMarked = isFixedForm && /^ {5}[^ 0]/.test(written);
    const name = FORTRAN_HEADER.exec(code)?.[1];
    const text = (isMarked ? code.slice(1) : code).replace(name ?? '', '').replace(/[\s&]/g, '');
    const last = routine.statements.at(-1);
    if (last && (goesOn || isMarked)) {
      last.text += text;
      last.lines.push(index + 1);
    } else {
      if (name !== undefined) {
        routine = { name, statements: [] };
        routines.push(routine);
      }
      routine.statements.push({ text, lines: [index + 1] });
    }
    goesOn = code.endsWith('&');
  }
  return routines;
}
