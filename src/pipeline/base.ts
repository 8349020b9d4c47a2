// The base's side of the comparison: from the cache, or built and tested like the head.
import type { CovrOptions } from '../build/covr.js';
import type { Store } from '../cache/store.js';
import type { Place, Side } from '../model.js';
import type { Progress } from '../progress.js';
import type { Selection } from '../suite/run-pass.js';
import { droppedPackageNotes, notMeasuredNote } from './base-notes.js';
import { SideRun } from './side-run.js';
import type { Version } from './version.js';

export interface BaseResult {
  side?: Side;
  notes: string[];
}

export interface Base {
  /** False if the base needs no processes: it is cached, or cannot be measured. */
  willRun: boolean;
  test(selection: Selection): Promise<void>;
  confirm(): Promise<void>;
  result(): Promise<BaseResult>;
  varyingPlaces(files: string[]): Promise<Place[]>;
}

export interface BaseOptions {
  open: () => Promise<Version>;
  commit: string;
  head: Version;
  /** Absent if coverage is not measured. */
  covrOptions?: CovrOptions;
  store: Store;
}

function knownBase(result: BaseResult): Base {
  return {
    willRun: false,
    test: () => Promise.resolve(),
    confirm: () => Promise.resolve(),
    varyingPlaces: () => Promise.resolve([]),
    result: () => Promise.resolve(result),
  };
}

export const NO_BASE = knownBase({ notes: [] });

class TestedBase implements Base {
  readonly willRun = true;
  private readonly run: SideRun;
  private readonly progress: Progress;

  constructor(
    private readonly version: Version,
    private readonly notes: string[],
    private readonly options: BaseOptions,
  ) {
    version.readTests();
    this.run = new SideRun(version, version.suite.plan, options.covrOptions);
    this.progress = options.head.suite.progress;
  }

  async test(selection: Selection): Promise<void> {
    this.progress.stage(`Testing the base, ${this.options.commit.slice(0, 7)}`);
    await this.run.test(selection);
  }

  confirm(): Promise<void> {
    return this.run.confirm();
  }

  varyingPlaces(files: string[]): Promise<Place[]> {
    return this.run.varyingPlaces(files);
  }

  async result(): Promise<BaseResult> {
    if (this.run.installFailure) return { notes: [notMeasuredNote(this.run.installFailure)] };
    const result = await this.run.result();
    if (!result) return { notes: [] };
    const { side, fault } = result;
    const notes = [...this.notes];
    if (fault !== undefined) notes.push(`The base's coverage was not measured: ${fault}.`);
    this.options.store.keep(this.version.keyParts(), side);
    return { side, notes };
  }
}

/** Starts to install the base at once; its tests wait for `test`. */
export async function startBase(options: BaseOptions): Promise<Base> {
  const { head, store } = options;
  let version: Version;
  try {
    version = await options.open();
  } catch (error) {
    return knownBase({ notes: [notMeasuredNote(error)] });
  }
  const notes = [...droppedPackageNotes(version.inspection, head.inspection), ...version.notes];
  const cached = store.find(version.keyParts());
  if (!cached) return new TestedBase(version, notes, options);
  head.suite.progress.stage("The base's measurement is in the cache");
  return knownBase({ side: cached, notes });
}
