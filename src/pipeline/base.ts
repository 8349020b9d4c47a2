// The base's side of the comparison. Whatever goes wrong with it is a note, and costs only the comparison.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { GitError } from '../git/git.js';
import type { Side } from '../model.js';
import { makeBasePlan } from '../plan/make-plan.js';
import { type Choice, extraPackagesLine, MissingPackages } from '../plan/plan.js';
import { startCovr } from '../build/covr.js';
import { inspect, type InspectOptions } from '../build/inspect.js';
import { install, InstallFailure } from '../build/install.js';
import type { Logs } from '../system/logs.js';
import { compilesAlike } from '../build/object-reuse.js';
import { toSide } from '../suite/to-side.js';
import { hintsFor } from '../build/source-hints.js';
import type { Progress } from '../progress.js';
import type { Installation, Subject } from '../build/subject.js';
import { runSuite, type Selection } from '../suite/suite.js';
import { listOf, oneLine, quote, shorten } from '../text/words.js';
import { UserError } from '../user-error.js';
import type { History } from './history.js';
import { runInstrumented } from './measure.js';
import type { Store } from '../cache/store.js';

export interface BaseResult {
  side?: Side;
  notes: string[];
}

export interface Base {
  /** False if the base needs no processes: it is cached, or cannot be measured. */
  willRun: boolean;
  /** Resolves when the tests have ended; `result` follows once covr has added up. */
  run(selection: Selection): Promise<{ result: Promise<BaseResult> }>;
}

export interface BaseOptions {
  head: Subject;
  /** Absent if coverage is not measured. */
  headBuild?: Promise<Installation>;
  history: History;
  choice: Choice;
  inspecting: InspectOptions;
  logs: Logs;
  store: Store;
}

const known = (result: BaseResult): Base => ({
  willRun: false,
  run: () => Promise.resolve({ result: Promise.resolve(result) }),
});

function whyNot(error: unknown): BaseResult {
  const note = (reason: string): BaseResult => ({
    notes: [`The base was not measured: ${reason}`],
  });
  if (error instanceof MissingPackages) {
    return note(
      `it needs ${listOf(error.packages.map(quote))}, which this job does not have. Give setup-r-dependencies ${extraPackagesLine(error.packages)}.`,
    );
  }
  if (error instanceof InstallFailure) {
    const { file, line, message = '' } = error.problems[0] ?? {};
    return note(
      `it does not install${file ? ` (${quote(line ? `${file}:${line}` : file)})` : ''}: ${quote(shorten(oneLine(message), 200))}.`,
    );
  }
  if (error instanceof UserError || error instanceof GitError) return note(error.message);
  throw error;
}

/** The base's output goes to its logs only, so that the job's log is about the head. */
function quietly(progress: Progress): Progress {
  const ignore = (): undefined => undefined;
  return {
    stage: ignore,
    group: ignore,
    output: ignore,
    fileStarted: ignore,
    fileEnded(file, ...rest) {
      progress.fileEnded(`base ${file}`, ...rest);
    },
  };
}

async function baseSubject({
  head,
  history,
  choice,
  inspecting,
  logs,
}: BaseOptions): Promise<Subject> {
  const root =
    (await history.repository?.extract(history.commits.base ?? '', join(head.scratch, 'base'))) ??
    '';
  if (!existsSync(join(root, 'DESCRIPTION')))
    throw new UserError('it has no package in this directory.');
  const inspection = await inspect(root, inspecting);
  const plan = makeBasePlan(inspection, choice, head.plan);
  return {
    ...head,
    root,
    inspection,
    plan,
    hints: hintsFor(root, inspection),
    logs,
    progress: quietly(head.progress),
  };
}

function droppedPackages(base: Subject, head: Subject): string[] {
  const dropped = base.inspection.suggests.filter(
    (name) => !base.inspection.installed.has(name) && !head.inspection.suggests.includes(name),
  );
  return dropped.length === 0
    ? []
    : [
        `The base suggests ${listOf(dropped.map(quote))}, which this job does not have, so some of its tests may not have run. ` +
          `Give setup-r-dependencies ${extraPackagesLine(dropped)}.`,
      ];
}

/** Starts to install the base at once; its tests wait for `run`. */
export async function prepareBase(options: BaseOptions): Promise<Base> {
  const { head, history, store, headBuild } = options;
  let subject: Subject;
  try {
    subject = await baseSubject(options);
  } catch (error) {
    return known(whyNot(error));
  }
  const notes = droppedPackages(subject, head);
  const cached = store.find(subject, history.trees.base);
  if (cached) {
    head.progress.stage("The base's measurement is in the cache");
    return known({ side: cached, notes });
  }
  const twin = compilesAlike(history.changes ?? [], head.prefix) ? headBuild : undefined;
  const session = headBuild && startCovr(subject, { spans: head.config.shard !== undefined, twin });

  const measure = async (selection: Selection): Promise<{ result: Promise<BaseResult> }> => {
    head.progress.stage(`Testing the base, ${history.commits.base?.slice(0, 7)}`);
    const measured =
      session && (await runInstrumented(subject, session, { ...selection, attribute: true }));
    const fault = (reason: string): string => `The base's coverage was not measured: ${reason}.`;
    if (!measured?.findings) {
      const side = toSide(subject, await runSuite(subject, await install(subject), selection));
      return {
        result: Promise.resolve({
          side,
          notes: measured ? [...notes, fault(measured.fault)] : notes,
        }),
      };
    }
    return {
      result: measured.outcome.then((outcome) => {
        const side = toSide(subject, measured.findings, outcome.coverage);
        const unsaved = store.keep(subject, history.trees.base, side);
        return {
          side,
          notes: [
            ...notes,
            ...unsaved,
            ...(outcome.fault === undefined ? [] : [fault(outcome.fault)]),
          ],
        };
      }),
    };
  };
  return {
    willRun: true,
    run: (selection) =>
      measure(selection).catch((error: unknown) => ({ result: Promise.resolve(whyNot(error)) })),
  };
}
