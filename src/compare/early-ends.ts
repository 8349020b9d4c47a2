// A run that ended early leaves lines in doubt. An error that both sides have leaves only a few.
import type { Side } from '../shared/model.js';
import { entryFile } from '../shared/repository-paths.js';
import type { LineMap } from './line-map.js';
import type { LineRange } from './lines/line-ranges.js';
import { withoutFile } from './tests/modules.js';
import { Names } from './tests/package-change.js';
import { functionsOf } from './tests/subjects.js';

export interface StoppedFile {
  /** As the head names it. */
  file: string;
  oldFile: string;
  /** It is unchanged and stops at the same line, so the rest of it runs on neither side. */
  isAsBefore: boolean;
}

/** A crash is not among them, as that also loses the counts of the files before it. */
function stoppingError({ tests }: Side, file: string): { line?: number } | undefined {
  const outside = tests.filter((test) => test.kind === 'outside' && entryFile(test) === file);
  const problems = outside.flatMap((test) => test.problems);
  return problems.find(({ level, message }) => level === 'error' && message.startsWith('Error'));
}

/** The test files that an error outside any test ends on both sides. */
export function stoppedOnBothSides(base: Side, head: Side, lineMap: LineMap): StoppedFile[] {
  // A run that was stored without these facts cannot tell what a file reaches.
  if (!head.packageNames?.some(([, , facts]) => facts)) return [];
  return base.cutShort.flatMap((oldFile) => {
    const file = lineMap.file(oldFile);
    if (file === undefined || !head.cutShort.includes(file)) return [];
    const before = stoppingError(base, oldFile);
    const after = stoppingError(head, file);
    if (!before || !after) return [];
    return [
      { file, oldFile, isAsBefore: !lineMap.isChanged(oldFile) && before.line === after.line },
    ];
  });
}

/** Why no line that stopped running can be counted as lost. */
export function whyEndedEarly(base: Side, head: Side, stopped: StoppedFile[]): string | undefined {
  const inHead = new Set(stopped.map(({ file }) => file));
  const atBase = new Set(stopped.map(({ oldFile }) => oldFile));
  if (head.cutShort.some((path) => !inHead.has(path))) return 'the tests ended early';
  if (base.cutShort.some((path) => !atBase.has(path))) return "the base's tests ended early";
  return undefined;
}

/** The package's names that the code of a test file leads to. */
function namesReachedFrom(file: string, head: Side, names: Names): Set<string> {
  const written = [...head.definitions, ...(head.looseCode ?? [])];
  const reached = new Set(
    written
      .filter((code) => code.file === file)
      .flatMap(functionsOf)
      .map(withoutFile),
  );
  // A set also visits what is added to it meanwhile.
  for (const name of reached) {
    const facts = names.factsOf(name);
    const classes = facts.flatMap((own) => own.classes ?? []);
    const ofClasses = classes.flatMap((own) =>
      names.all.filter(([other]) => other.endsWith(`.${own}`)),
    );
    for (const [method] of ofClasses) reached.add(method);
    for (const method of names.methodsOf(name)) reached.add(method);
    for (const used of facts.flatMap(({ uses = [] }) => uses)) reached.add(used);
  }
  return reached;
}

/** Returns a function that says whether a stopped file could have run some lines. */
export function couldHaveRun(stopped: StoppedFile, head: Side): (range: LineRange) => boolean {
  const names = new Names(head.packageNames ?? []);
  const reached = namesReachedFrom(stopped.file, head, names);
  return ({ ranBy, function: name }) => {
    if (ranBy.includes(stopped.oldFile)) return true;
    if (stopped.isAsBefore && ranBy.length > 0) return false;
    // Compiled code and methods have no name of their own here, and any call may lead to them.
    return names.has(name) ? reached.has(name) : reached.size > 0;
  };
}
