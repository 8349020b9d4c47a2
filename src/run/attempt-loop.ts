// Asks the rules what to run, and runs it, until they want nothing more.
import { availableParallelism } from 'node:os';
import { inBackground } from '../shared/once.js';
import { type Attempt, isOfHead, type Log, type Request } from './attempts/attempt.js';
import { likelyAfter, next } from './attempts/next.js';
import {
  perform,
  type Performed,
  prepare,
  type Prepared,
  startEarly,
  type Workplace,
} from './sides/perform.js';

interface Waiting {
  request: Request;
  preparing: Promise<Prepared>;
}

/** Stops at a side that cannot be built, since the rules may then want something else. */
async function inTurn(queue: Waiting[], workers: number, place: Workplace): Promise<Performed[]> {
  const { signal } = place.head.r;
  const ended: Performed[] = [];
  for (const { request, preparing } of queue) {
    const own = await perform(request, preparing, workers, place).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
    // Half of a repeat, or of the base, shows nothing. Half of the head's first run is reported.
    const isOfUse = !signal.aborted || (isOfHead(request) && request.reason === 'first');
    if (own && isOfUse) ended.push(own);
    if (!own?.wasBuilt || signal.aborted) break;
  }
  return ended;
}

async function willRun(waiting: Waiting | undefined): Promise<boolean> {
  const prepared = await waiting?.preparing.catch(() => undefined);
  return prepared?.request.reason === 'first' && !prepared.stored;
}

/** Without `parallel` one side runs at a time, because both may use one database or port. */
async function performAll(
  queue: Waiting[],
  parallel: boolean,
  place: Workplace,
): Promise<Performed[]> {
  if (!parallel) return inTurn(queue, 1, place);
  const cores = availableParallelism();
  const ofHead = queue.filter(({ request }) => isOfHead(request));
  const ofBase = queue.filter(({ request }) => !isOfHead(request));
  if (ofHead.length === 0 || !(await willRun(ofBase[0]))) return inTurn(queue, cores, place);
  const workers = Math.max(1, Math.floor(cores / 2));
  const sides = await Promise.all([inTurn(ofHead, workers, place), inTurn(ofBase, workers, place)]);
  return sides.flat();
}

export async function makeAttempts(place: Workplace, parallel: boolean): Promise<Log> {
  const { signal } = place.head.r;
  const log: Attempt[] = [];
  let requests = next(log, place.facts);
  while (requests.length > 0 && !signal.aborted) {
    const queue = requests.map((request) => {
      return { request, preparing: inBackground(prepare(request, log, place)) };
    });
    for (const request of likelyAfter(requests, log, place.facts)) {
      void inBackground(startEarly(request, log, place));
    }
    const ended = await performAll(queue, parallel, place);
    log.push(...(await Promise.all(ended.map(({ attempt }) => attempt))));
    requests = next(log, place.facts);
  }
  return log;
}
