// Runs one side's tests with one fault at a time switched on.
import { join } from 'node:path';
import { keyOf, sum, unique } from '../../shared/collections.js';
import { forR } from '../../shared/launch/r-platform.js';
import type { Catcher } from '../../shared/model.js';
import { entryFile } from '../../shared/repository-paths.js';
import { runAlone } from '../crossing/trial.js';
import { failedTests } from '../suite/results.js';
import {
  FROM_OUTSIDE,
  jsonLinesIn,
  type Part,
  type Planted,
  WHOLE_FILE,
  withSettings,
} from './planted.js';

/** The id of a fault, and the parts that might catch it, with the likeliest file first. */
export interface FaultTrial {
  fault: string;
  parts: Part[];
}

/** What `r/mutation/forks.R` writes for a fault and a part. */
interface ForkResult extends Catcher {
  fault: string;
  number: number;
  isCaught: boolean;
}

/** By a fault's id: the test that caught it, or null if none did. Absent if that is not known. */
export type Verdicts = Map<string, Catcher | null>;

const NO_FAULT = '';
// With a fault, a part may take this many times as long as without, and this much longer.
const TIMES_THE_USUAL = 4;
const SPARE_SECONDS = 2;
// A fork that collects garbage has to copy all of R's memory, so R gets about 700 MB first.
const MEMORY_FOR_FORKS = { R_NSIZE: '8M', R_VSIZE: '256M' };

export const filesOf = (parts: Part[]): string[] => unique(parts.map(({ file }) => file));

const canFork = ({ runnable }: Planted): boolean =>
  process.platform !== 'win32' && !runnable.suite.r.variable('R_TEST_ACTION_NO_FORK');

async function firstFailure(
  planted: Planted,
  fault: string,
  files: string[],
): Promise<Catcher | null> {
  const runnable = withSettings(planted.runnable, { R_TEST_ACTION_FAULT: fault });
  const results = await runAlone(files, planted.tested, runnable, planted.controlSeconds);
  const failed = failedTests(results).find((test) => !planted.unusable.has(entryFile(test) ?? ''));
  if (!failed) return null;
  return { name: failed.name, file: failed.file ?? files[0] ?? '', line: failed.line };
}

/** A file may fail only for lack of the files before it. */
function passWithoutFault(planted: Planted, files: string[]): Promise<boolean> {
  if (files.length === planted.files.length) return Promise.resolve(true);
  const key = keyOf(...files.toSorted());
  const control =
    planted.controls.get(key) ??
    firstFailure(planted, NO_FAULT, files).then((failure) => failure === null);
  planted.controls.set(key, control);
  return control;
}

/** In a new process and a new copy, with the fault there from the start. */
export async function tryInProcess(
  planted: Planted,
  fault: string,
  files: string[],
  timesToCatch = 1,
): Promise<Catcher | null> {
  let catcher = await firstFailure(planted, fault, files);
  if (catcher && !(await passWithoutFault(planted, files))) {
    return tryInProcess(planted, fault, planted.files, timesToCatch);
  }
  for (let time = 1; catcher && time < timesToCatch; time++) {
    catcher = await firstFailure(planted, fault, files);
  }
  return catcher;
}

async function tryInForks(
  planted: Planted,
  trials: FaultTrial[],
  timesToCatch: number,
): Promise<ForkResult[]> {
  const { r } = planted.runnable.suite;
  const forks = trials.flatMap(({ fault, parts }) => parts.map((part) => ({ fault, ...part })));
  if (forks.length === 0) return [];

  const dir = r.newDirectory('trials-');
  const limits = forks.map(({ seconds = 0 }) => TIMES_THE_USUAL * seconds + SPARE_SECONDS);
  const settings = {
    trial_faults: forks.map(({ fault }) => fault),
    trial_files: forks.map(({ file }) => file),
    trial_numbers: forks.map(({ number = WHOLE_FILE }) => number),
    trial_seconds: limits,
    trial_results: forR(join(dir, 'results')),
    times_to_catch: timesToCatch,
  };
  const runnable = withSettings(planted.runnable, MEMORY_FOR_FORKS, settings);
  const extraSeconds = planted.controlSeconds + (timesToCatch + 1) * sum(limits);
  try {
    await runAlone(filesOf(forks), planted.tested, runnable, extraSeconds);
  } catch (error) {
    // What has been tried stands, also if the time runs out.
    if (!r.signal.aborted) throw error;
  }
  return jsonLinesIn<ForkResult>(dir, 'results');
}

/** A fault counts as caught only if it is caught `timesToCatch` times running. */
export async function tryAll(
  planted: Planted,
  trials: FaultTrial[],
  timesToCatch = 1,
): Promise<Verdicts> {
  const { signal } = planted.runnable.suite.r;
  const verdicts: Verdicts = new Map();
  const survived = new Set<string>();
  const openParts = ({ fault, parts }: FaultTrial): Part[] =>
    parts.filter(({ file, number }) => !survived.has(keyOf(fault, file, number)));
  const isForkable = ({ number }: Part): boolean => canFork(planted) && number !== undefined;

  // Each fault meets its likeliest file first, and only a survivor meets the other files.
  for (const isFirstRound of [true, false]) {
    const round = trials
      .filter(({ fault }) => !verdicts.has(fault))
      .map(({ fault, parts }) => {
        const isFirst = (part: Part): boolean =>
          part.file === parts[0]?.file || (part.number === FROM_OUTSIDE && isForkable(part));
        return { fault, parts: parts.filter((part) => isFirst(part) === isFirstRound) };
      });
    const forked = round.map(({ fault, parts }) => ({ fault, parts: parts.filter(isForkable) }));
    for (const result of await tryInForks(planted, forked, timesToCatch)) {
      const { fault, isCaught, number, ...catcher } = result;
      if (!isCaught) survived.add(keyOf(fault, catcher.file, number));
      else if (!verdicts.has(fault)) verdicts.set(fault, catcher);
    }

    for (const trial of round.filter(({ fault }) => !verdicts.has(fault))) {
      const parts = openParts(trial);
      if (parts.length === 0 || signal.aborted) continue;
      const catcher = await tryInProcess(planted, trial.fault, filesOf(parts), timesToCatch).catch(
        (error: unknown) => {
          if (!signal.aborted) throw error;
        },
      );
      if (catcher) verdicts.set(trial.fault, catcher);
      if (catcher !== null) continue;
      for (const { file, number } of parts) survived.add(keyOf(trial.fault, file, number));
    }
  }

  for (const trial of trials) {
    if (!verdicts.has(trial.fault) && openParts(trial).length === 0)
      verdicts.set(trial.fault, null);
  }
  return verdicts;
}
