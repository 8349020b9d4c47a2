// The base's side of the comparison: from the cache, or built and tested like the head.
import type { CovrOptions } from '../build/covr.js';
import type { Store } from '../cache/store.js';
import type { Place, Side } from '../model.js';
import type { Progress } from '../progress.js';
import type { Selection } from '../suite/run-pass.js';
import { droppedPackageNotes, notMeasuredNote } from '../notes/base.js';
import { SideRun } from './side-run.js';
import type { Version } from './version.js';

export interface BaseResult {
  side?: Side;
  notes: string[];
}

export interface Base {
  /** False if the base needs no processes: it is cached, or cannot be measured. */
  willRun: boolean;
  isCached: boolean;
  /** Readies what it takes to see whether the head's failures are the base's too. */
  expectFailures(): void;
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
    isCached: false,
    expectFailures: () => undefined,
    test: () => Promise.resolve(),
    confirm: () => Promise.resolve(),
    varyingPlaces: () => Promise.resolve([]),
    result: () => Promise.resolve(result),
  };
}

export const NO_BASE = knownBase({ notes: [] });

function cachedSide(version: Version, { store, covrOptions, head }: BaseOptions): Side | undefined {
  const side = store.find(version.keyParts());
  if (!side) return undefined;
  head.suite.progress.stage("The base's measurement is in the cache");
  return covrOptions ? side : { ...side, coverage: undefined, code: undefined };
}

class TestedBase implements Base {
  readonly willRun = true;
  /** It came from the cache while the head was being tested. */
  private lateSide?: Side;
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

  get isCached(): boolean {
    return this.lateSide !== undefined;
  }

  expectFailures(): void {
    // Its own tests will show them.
  }

  async test(selection: Selection): Promise<void> {
    this.lateSide = cachedSide(this.version, this.options);
    if (this.lateSide) return;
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
    if (this.lateSide) return { side: this.lateSide, notes: this.notes };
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
  await store.request(version.keyParts());
  const side = cachedSide(version, options);
  if (!side) return new TestedBase(version, notes, options);
  const expectFailures = (): void => void version.startPlainBuild();
  return { ...knownBase({ side, notes }), isCached: true, expectFailures };
}
