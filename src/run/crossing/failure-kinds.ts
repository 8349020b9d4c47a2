// Why an old test fails on the new code. Most such failures are no news to a reviewer.
import { type FailureKind, wasRaised } from '../../shared/model.js';
import { isInterruption } from '../suite/process/endings.js';
import { namesPlaceInCode } from '../suite/process/messages.js';

const SNAPSHOT =
  /snapshot|\b(expect_(doppelganger|known_\w+|output\w*|stdout|equal_to_reference)|verify_output)\(/;
const MISSING_NAME =
  /could not find function|object .* not found|unused arguments?\b|not an exported object|no applicable method|attempt to apply non-function|find binding for|unable to find an inherited method/;
const EXPECTS_ERROR = /\b(expect_error|has_error|checkException|assertError)\(/;
const EXPECTS_OTHER_CONDITION =
  /\b(expect_(warning|message|condition|deprecated|defunct)|has_(warning|message))\(/;
const EXPECTS_NONE = /[,=]NA\)$/;
const READS_MESSAGE =
  /\bconditionMessage\b|\$message\b|\b(capture|catch)_(error|cnd|warnings?|messages?)\(/;
// How each framework says that an error came, and had other words or another class.
const OTHER_ERROR = /unexpected (message|class)|(does ?n.t|not) (match|inherit)/;
// The checks of RUnit, of base R and of a plain script fail by raising an error of their own.
const ERROR_IN_CHECK =
  /^Error in ((RUnit::)?check(Equals\w*|Identical|True|Exception)|expect_\w+)\(/;
const WORDS_OF_CHECK = /^Error: .*(not (all )?TRUE|Failed to get|(did not|to) (throw|produce))/;
// testit does not say why has_error() is false.
const ASKS_FOR_WORDS = /has_error\(.*,(message=)?"[^"]*"[^()]*\)/;

export interface FailedCheck {
  message: string;
  /** Its code, without white space. */
  code: string;
  /** The package's functions that it is about. */
  functions: string[];
  isInSnapshotFile: boolean;
}

function wasRaisedByCode(message: string): boolean {
  if (!wasRaised(message) || ERROR_IN_CHECK.test(message)) return false;
  // The place is known only for a package's plain functions. Elsewhere the words must do.
  return namesPlaceInCode(message) || !WORDS_OF_CHECK.test(message);
}

function kindOfCondition({ code, message }: FailedCheck): FailureKind | undefined {
  if (EXPECTS_NONE.test(code)) return undefined;
  const codeRaised = wasRaisedByCode(message);
  if (EXPECTS_ERROR.test(code)) {
    // In testthat's third edition, an error with other words arrives as the test's own error.
    const isOther = codeRaised || OTHER_ERROR.test(message) || ASKS_FOR_WORDS.test(code);
    return isOther ? 'wording' : undefined;
  }
  const isOfCondition = EXPECTS_OTHER_CONDITION.test(code) || READS_MESSAGE.test(code);
  return isOfCondition && !codeRaised ? 'wording' : undefined;
}

export function failureKindOf(check: FailedCheck, exported: Set<string> | undefined): FailureKind {
  const { message, code, functions, isInSnapshotFile } = check;
  if (isInterruption(message)) return 'no-end';
  if (MISSING_NAME.test(message)) return 'missing-name';
  if (isInSnapshotFile || SNAPSHOT.test(code) || /^Snapshot of/.test(message)) return 'snapshot';

  // A method of an object has no export of its own.
  const isInternal = (name: string): boolean =>
    exported?.has(name) === false && !name.startsWith('$');
  return (
    kindOfCondition(check) ??
    (functions.length > 0 && functions.every(isInternal) ? 'internal' : 'behaviour')
  );
}
