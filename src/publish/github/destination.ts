// Where a report is published.
import type { Config } from '../../input/config/config.js';
import type { Api } from './api.js';
import type { Event } from './event.js';
import type { Runner } from './runner.js';

export interface Destination {
  runner: Runner;
  event: Event;
  /** Absent without a token. */
  api?: Api;
  config: Pick<Config, 'comment' | 'name' | 'wholeName' | 'checkRunId' | 'results'>;
}
