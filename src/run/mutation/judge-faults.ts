// Tries the faults: on the head first, on the base only if they survive, and proves each finding.
import { posix } from 'node:path';
import { keyOf, totalSeconds } from '../../shared/collections.js';
import type { Catcher, Mutant } from '../../shared/model.js';
import { quote } from '../../shared/text/words.js';
import type { Candidate, SitePair } from './candidates.js';
import {
  type Fault,
  FROM_OUTSIDE,
  type Part,
  type Planted,
  type Site,
  WHOLE_FILE,
} from './planted.js';
import { type FaultTrial, filesOf, tryAll, tryInProcess } from './trials.js';

export interface Sides {
  head: Planted;
  base?: Planted;
}

/** A fault that the head's tests seem not to catch. `catcher` is the base's test that does. */
interface Suspect {
  candidate: Candidate;
  catcher?: Catcher;
}

/** A test that fails by chance seldom does so three times running. */
const TIMES_TO_CATCH_AT_BASE = 3;
// Each batch starts R anew, so few are best. But one that the time cuts short proves nothing.
const SHARE_OF_TIME_LEFT = 1 / 5;
const SECONDS_FOR_A_FORK = 0.05;

/** `own` are the parts of `file` that reach a site. */
function cheapestParts({ fileSeconds }: Planted, file: string, own: Part[]): Part[] {
  // Each of these runs all that the next one does.
  for (const number of [undefined, FROM_OUTSIDE, WHOLE_FILE]) {
    const widest = own.find((part) => part.number === number);
    if (widest) return [widest];
  }
  const seconds = fileSeconds.get(file) ?? Infinity;
  const secondsOneByOne = totalSeconds(own) + (own.length - 1) * SECONDS_FOR_A_FORK;
  return seconds < secondsOneByOne ? [{ file, number: WHOLE_FILE, seconds }] : own;
}

/** A test file that is named after the code's file comes first, and then the quickest. */
function trialOf(planted: Planted, { site, fault }: { site: Site; fault: Fault }): FaultTrial {
  const all = (planted.reach.get(site.id) ?? []).filter(({ file }) => !planted.unusable.has(file));
  const stem = posix.parse(site.file).name.toLowerCase();
  const files = filesOf(all).map((file) => {
    const own = all.filter((part) => part.file === file);
    const isNamesake = posix.basename(file).toLowerCase().includes(stem);
    return { parts: cheapestParts(planted, file, own), rank: isNamesake ? 0 : 1 };
  });
  files.sort((a, b) => a.rank - b.rank || totalSeconds(a.parts) - totalSeconds(b.parts));
  return { fault: fault.id, parts: files.flatMap(({ parts }) => parts) };
}

/** Why the head's tests cannot show whether they catch a site's faults. It follows "because". */
function obstacleAt(site: Site, head: Planted): string | undefined {
  const { prefix } = head.tested.version.source;
  const place = quote(`${prefix}${site.file}:${site.line}`);
  const parts = head.reach.get(site.id) ?? [];
  if (site.faults.length === 0)
    return `a fault in the function at ${place} could lead to writing, deleting or the network`;
  // A value that was worked out while installing has no fault, though a test may check that value.
  if (head.installed.has(site.id)) return `${place} runs while the package is installed`;
  if (parts.length === 0) return `no test runs ${place} any more`;
  const broken = parts.find(({ file }) => head.unusable.has(file));
  return broken && `${quote(prefix + broken.file)} runs ${place}, and fails without any fault`;
}

/** A fault is unknown if it is not reached on both sides, or if a broken file might catch it. */
export function isWorthTrying(candidate: Candidate, { head, base }: Sides): boolean {
  if (obstacleAt(candidate.site, head) !== undefined) return false;
  if (!candidate.base) return true;
  if (!base || head.stoppedShort !== undefined) return false;
  return trialOf(base, candidate.base).parts.length > 0;
}

/** Why a loss could go unseen in the code that the base's changed tests ran. */
export function blindSpotOf(pairs: SitePair[], { head, base }: Sides): string | undefined {
  if (!base) return undefined;
  const named = (file: string): string => quote(head.tested.version.source.prefix + file);
  const stopped = head.stoppedShort ?? base.stoppedShort;
  if (stopped !== undefined)
    return `a test of ${named(stopped)} skips or stops in a scratch home, without any fault`;
  const [unusable] = base.unusable;
  if (unusable !== undefined) return `${named(unusable)} fails at the base without any fault`;
  // As when a project's tests load an installed copy of its code.
  if (head.reach.size + base.reach.size === 0) return 'no test was seen to run the planted code';
  const atStake = pairs.filter(({ old }) => base.reach.get(old.id)?.length);
  return atStake.map(({ now }) => obstacleAt(now, head)).find(Boolean);
}

const testOf = ({ catcher }: Suspect): string => keyOf(catcher?.file, catcher?.line);

/** Several workers may call `work()` at once. Each finding goes to `note` as soon as it stands. */
export class FaultJudge {
  private readonly suspects: Suspect[] = [];
  /** The base's tests for which a loss is proved, or is being proved. */
  private readonly weakened = new Set<string>();

  constructor(
    private readonly queue: Candidate[],
    private readonly sides: Sides,
    private readonly limits: { largestBatch: number; endsAt: number },
    private readonly note: (mutant: Mutant) => void,
  ) {}

  /** One proof for each weakened test comes before more faults are tried, and the others after. */
  async work(): Promise<void> {
    while (this.queue.length + this.suspects.length > 0) {
      this.sides.head.runnable.suite.r.signal.throwIfAborted();
      const isNews = (suspect: Suspect): boolean => !this.weakened.has(testOf(suspect));
      const index = this.suspects.findIndex((suspect) => suspect.catcher && isNews(suspect));
      const isProofDue = index >= 0 || this.queue.length === 0;
      const [suspect] = isProofDue ? this.suspects.splice(Math.max(index, 0), 1) : [];
      await (suspect ? this.prove(suspect) : this.tryBatch(this.takeBatch()));
    }
  }

  private takeBatch(): Candidate[] {
    const { head } = this.sides;
    const { largestBatch, endsAt } = this.limits;
    const share = (SHARE_OF_TIME_LEFT * (endsAt - Date.now())) / 1000;
    let secondsLeft = Math.max(share, head.controlSeconds);
    let size = 0;
    for (const candidate of this.queue.slice(0, largestBatch)) {
      size++;
      const { parts } = trialOf(head, candidate);
      // Most faults end in their first file, but one from outside the files has them all in a fork.
      const isWhole = parts.some(({ number }) => number === FROM_OUTSIDE);
      secondsLeft -=
        SECONDS_FOR_A_FORK + totalSeconds(parts) / (isWhole ? 1 : filesOf(parts).length);
      if (secondsLeft <= 0) break;
    }
    return this.queue.splice(0, size);
  }

  private async tryBatch(batch: Candidate[]): Promise<void> {
    const { head, base } = this.sides;
    const inHead = await tryAll(
      head,
      batch.map((candidate) => trialOf(head, candidate)),
    );
    const survivors = batch.filter(({ fault }) => inHead.get(fault.id) === null);
    for (const candidate of batch) {
      const catcher = inHead.get(candidate.fault.id);
      if (catcher) this.settle(candidate, 'caught', catcher);
    }
    for (const candidate of survivors) {
      if (!candidate.base) await this.prove({ candidate });
    }
    if (!base) return;

    const trials = survivors.flatMap(({ base: old }) => (old ? trialOf(base, old) : []));
    const atBase = await tryAll(base, trials, TIMES_TO_CATCH_AT_BASE);
    for (const candidate of survivors) {
      const catcher = atBase.get(candidate.base?.fault.id ?? '');
      if (catcher) this.suspects.push({ candidate, catcher });
      if (catcher === null) this.settle(candidate, 'uncaught');
    }
  }

  /**
   * A test may see a fault without reaching its statement, as through a cache. So the head is asked
   * again in a new process: for a loss, its whole suite.
   */
  private async prove(suspect: Suspect): Promise<void> {
    const { candidate, catcher } = suspect;
    const { head } = this.sides;
    const isFirst = !this.weakened.has(testOf(suspect));
    this.weakened.add(testOf(suspect));
    const files = catcher ? head.files : filesOf(trialOf(head, candidate).parts);
    const inHead = await tryInProcess(head, candidate.fault.id, files);
    if (inHead && isFirst) this.weakened.delete(testOf(suspect));

    if (inHead) this.settle(candidate, 'caught', inHead);
    else this.settle(candidate, catcher ? 'lost' : 'missed', catcher);
  }

  private settle({ site, fault }: Candidate, outcome: Mutant['outcome'], catcher?: Catcher): void {
    const { prefix } = this.sides.head.tested.version.source;
    const { kind, from, to, argument } = fault;
    const by = catcher && { ...catcher, file: prefix + catcher.file };
    this.note({ file: prefix + site.file, line: site.line, kind, from, to, argument, outcome, by });
  }
}
