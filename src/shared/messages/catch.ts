// Catch's console report, which expect_cpp_tests_pass() puts in its message.

export interface CatchFailure {
  file: string;
  line: number;
  title: string;
  message: string;
}

const FAILED = /^(.{1,500}?)(?::(\d+)|\((\d+)\)): FAILED:\s*(.*)$/;
const RULE = /^(-{20,}|={20,}|\.{20,})$/;
const RULE_OF_DOTS = /^\.{20,}$/;
const LONGEST_MESSAGE = 20_000;

function failureOn(line: string, title: string): CatchFailure | undefined {
  const [, file, unixLine, windowsLine, message = ''] = FAILED.exec(line) ?? [];
  if (file === undefined) return undefined;
  return {
    file: file.replaceAll('\\', '/'),
    line: Number(unixLine ?? windowsLine),
    title,
    message,
  };
}

/** A section's name is the last line between two rules of dashes, and a rule of dots follows. */
function sectionNameAbove(lines: string[], ruleIndex: number): string | undefined {
  const trimmedAt = (offset: number): string | undefined => lines[ruleIndex + offset]?.trim();
  const endsHeading = trimmedAt(0)?.startsWith('-') && RULE_OF_DOTS.test(trimmedAt(2) ?? '');
  return endsHeading ? trimmedAt(-1) : undefined;
}

function addToMessage(failure: CatchFailure, line: string): void {
  if (line === '' || failure.message.length >= LONGEST_MESSAGE) return;
  failure.message += failure.message === '' ? line : `\n${line}`;
}

/** Files are as the compiler was given them, so relative to `src`. */
export function catchFailures(lines: string[]): CatchFailure[] {
  const failures: CatchFailure[] = [];
  let title = 'C++ test';
  let current: CatchFailure | undefined;
  for (const [index, text] of lines.entries()) {
    const line = text.trim();
    const failure = failureOn(line, title);
    if (failure) {
      failures.push(failure);
      current = failure;
    } else if (RULE.test(line)) {
      title = sectionNameAbove(lines, index) ?? title;
      current = undefined;
    } else if (current) {
      addToMessage(current, line);
    }
  }
  return failures.map((failure) => ({ ...failure, message: failure.message || 'Failed.' }));
}
