// Catch's console report, which expect_cpp_tests_pass() puts in its message.

export interface CatchFailure {
  file: string;
  line: number;
  title: string;
  message: string;
}

const FAILED = /^(.{1,500}?)(?::(\d+)|\((\d+)\)): FAILED:\s*(.*)$/;
const RULE = /^(-{20,}|={20,}|\.{20,})$/;

/** Files are as the compiler was given them, so relative to `src`. */
export function catchFailures(lines: string[]): CatchFailure[] {
  const failures: CatchFailure[] = [];
  let title = 'C++ test';
  let current: CatchFailure | undefined;
  lines.forEach((text, index) => {
    const line = text.trim();
    const [, file, unixLine, windowsLine, rest = ''] = FAILED.exec(line) ?? [];
    if (file !== undefined) {
      current = {
        file: file.replaceAll('\\', '/'),
        line: Number(unixLine ?? windowsLine),
        title,
        message: rest,
      };
      failures.push(current);
    } else if (RULE.test(line)) {
      // A section's name is the last line between two rules of dashes.
      const isHeading = line.startsWith('-') && /^\.{20,}$/.test(lines[index + 2]?.trim() ?? '');
      if (isHeading) title = lines[index - 1]?.trim() ?? title;
      current = undefined;
    } else if (current && line !== '' && current.message.length < 20_000) {
      current.message += `${current.message && '\n'}${line}`;
    }
  });
  return failures.map((failure) => ({ ...failure, message: failure.message || 'Failed.' }));
}
