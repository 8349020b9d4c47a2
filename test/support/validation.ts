// What GitHub is documented to refuse in a comment or a check run.

export interface Annotation {
  path: string;
  start_line: number;
  end_line: number;
  start_column?: number;
  annotation_level: string;
  title?: string;
  message: string;
}

export interface CheckOutput {
  title?: string;
  summary?: string;
  annotations?: Annotation[];
}

function isValidAnnotation(annotation: Annotation) {
  const { path, message, start_line: start, end_line: end, title = '' } = annotation;
  if (!path || !message) return false;
  const hasLines = start >= 1 && end >= start;
  const columnsFit = annotation.start_column === undefined || start === end;
  const hasLevel = ['notice', 'warning', 'failure'].includes(annotation.annotation_level);
  const textFits = title.length <= 255 && Buffer.byteLength(message) <= 64 * 1024;
  return hasLines && columnsFit && hasLevel && textFits;
}

export function isValidOutput(output: CheckOutput | undefined): output is CheckOutput {
  if (!output?.summary || output.summary.length > 65_535) return false;
  const annotations = output.annotations ?? [];
  return annotations.length <= 50 && annotations.every(isValidAnnotation);
}

export function isValidComment(body: string | undefined): body is string {
  if (!body) return false;
  return body.length <= 65_536;
}
