// Moves one file to or from GitHub's cache. It is a process of its own, so that the library loads
// only when it is used, can be ended at any time, and prints no warning into the job's log.
import { restoreCache, saveCache } from '@actions/cache';

const [direction, key = '', file = ''] = process.argv.slice(2);
if (direction === 'save') await saveCache([file], key);
else await restoreCache([file], key);
// The library keeps its connections open.
process.exit(0);
