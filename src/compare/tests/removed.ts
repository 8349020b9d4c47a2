// Which of a test's calls went with the code that they were about.
import { keyOf, unique, uniqueBy } from '../../shared/collections.js';
import type { Definition, PackageCall } from '../../shared/model.js';
import { wordsOfCode, wordsOfDescription } from '../../shared/text/code-words.js';
import { type CallParts, partsOf } from './call-text.js';
import { withoutFile } from './modules.js';
import type { Names, PackageChange } from './package-change.js';
import { callsOf, checkedCalls, functionsOf } from './subjects.js';

/** A function, a method or a data set, or else one argument of that function. */
export interface GoneCode {
  name: string;
  argument?: string;
  isData?: boolean;
}

const asCode = (name: string): GoneCode => ({ name });

const distinct = (gone: GoneCode[]): GoneCode[] =>
  uniqueBy(gone, ({ name, argument = '' }) => `${name}(${argument}`);

/** The classes that code names: by themselves, in `new_grid()`, or in a function that it calls. */
function classesIn(code: string, names: Names): string[] {
  if (code.startsWith('"')) return ['character'];
  if (/^-?\d/.test(code)) return ['numeric'];
  const { callee } = partsOf(code);
  const makers = [callee, ...names.factsOf(callee).flatMap(({ uses = [] }) => uses)];
  const own = makers.map((name) => names.factsOf(name).flatMap(({ classes = [] }) => classes));
  const inMakers = own[0]?.length ? own[0] : own.flat();
  return [...wordsOfCode(code).map((word) => word.replace(/^(new|as|Sys)[_.]/, '')), ...inMakers];
}

/** The methods of a generic for some classes, if it has lost all of them and is still a generic. */
function goneMethods(generic: string, classes: string[], change: PackageChange): GoneCode[] {
  const statementsOn = (names: Names): string => keyOf(names.factsOf(generic)[0]?.statements);
  const isAsBefore =
    change.base.hashOf(generic) === change.head.hashOf(generic) ||
    statementsOn(change.base) === statementsOn(change.head);
  const methods = classes
    .map((name) => `${generic}.${name}`)
    .filter((name) => change.base.has(name));
  return isAsBefore && methods.every((name) => change.isGone(name)) ? methods.map(asCode) : [];
}

function goneArguments(parts: CallParts, change: PackageChange): GoneCode[] {
  return change.goneArguments(parts).map((argument) => ({ name: parts.callee, argument }));
}

function goneFrom(parts: CallParts, change: PackageChange): GoneCode[] {
  const { callee, receiver = '' } = parts;
  const [object = ''] = wordsOfCode(receiver);
  const gone = [callee, object].filter((name) => change.isGone(name));
  if (gone.length > 0) return gone.map(asCode);
  const classes = classesIn(parts.arguments[0]?.text ?? '', change.base);
  const methods = goneMethods(callee, classes, change);
  return methods.length > 0 ? methods : goneArguments(parts, change);
}

function goneFromCall([code, functions]: PackageCall, change: PackageChange): GoneCode[] {
  const checked = checkedCalls(code, change.base);
  if (checked.length > 0) return checked.flatMap((parts) => goneFrom(parts, change));
  return functions.every((name) => change.isGone(name)) ? functions.map(asCode) : [];
}

/** For each call, what is gone. One that is compared with a deleted function goes with it. */
function goneByCall(calls: PackageCall[], change: PackageChange): GoneCode[][] {
  const own = calls.map((call) => goneFromCall(call, change));
  const deleted = distinct(own.flat()).filter(({ name }) => change.isGone(name));
  return calls.map(([code, functions], index) => {
    const inputs = wordsOfCode(code);
    const beside = deleted.filter(({ name }) => functions.includes(name) && !inputs.includes(name));
    return [...(own[index] ?? []), ...beside];
  });
}

/** Its calls that could still be made, as they would be written now. */
export function livingCalls(definition: Definition | undefined, change: PackageChange): string[] {
  const calls = callsOf(definition);
  const gone = goneByCall(calls, change);
  const living = calls.filter((_, index) => gone[index]?.length === 0);
  return living.map(([code]) => change.translated(code));
}

/** What it uses that is gone, if its description names that, and it checks no other function. */
function goneByDescription(definition: Definition, change: PackageChange): GoneCode[] {
  const { name: description = '', innerCalls = [], inputCalls = [] } = definition;
  const words = new Set(wordsOfDescription(description));
  const named = functionsOf(definition).filter((name) =>
    words.has(withoutFile(name).replace(/^\$/, '')),
  );
  const codes = [...callsOf(definition).map(([code]) => code), ...innerCalls, ...inputCalls];
  const ofArguments = codes.flatMap((code) => goneArguments(partsOf(code), change));
  const generics = unique(codes.map((code) => partsOf(code).callee));
  const ofMethods = generics.flatMap((generic) => {
    const classes = [...words].map((word) => word.replace(`${generic}.`, ''));
    return goneMethods(generic, classes, change).map((code) => ({ generic, code }));
  });
  const gone = [
    ...named.filter((name) => change.isGone(name)).map(asCode),
    ...ofArguments.filter(({ argument = '' }) => words.has(argument)),
    ...ofMethods.map(({ code }) => code),
  ];
  const explained = [...gone.map(({ name }) => name), ...ofMethods.map(({ generic }) => generic)];
  const living = livingCalls(definition, change)
    .filter((code) => !wordsOfCode(code).some((word) => change.isGone(word)))
    .flatMap((code) => checkedCalls(code, change.base));
  const subjects = [...named, ...living.map(({ callee }) => callee)];
  return subjects.every((name) => explained.includes(name)) ? gone : [];
}

/** Empty unless the test went with its code. An expectation has no description but its code. */
export function goneSubjects(
  definition: Definition,
  hasDescription: boolean,
  change: PackageChange,
): GoneCode[] {
  const calls = callsOf(definition);
  if (calls.length === 0) {
    // A data set that is given to a function of the package is only its input.
    const words = unique(definition.words?.split(' ') ?? []);
    return words.filter((name) => change.isGoneData(name)).map((name) => ({ name, isData: true }));
  }
  const gone = goneByCall(calls, change);
  if (gone.every(({ length }) => length > 0)) return distinct(gone.flat());
  return hasDescription ? distinct(goneByDescription(definition, change)) : [];
}
