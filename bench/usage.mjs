// Loaded into the action's process, to record what Node itself used.
import { writeFileSync } from 'node:fs';

const file = process.env.BENCH_USAGE;
if (file === undefined) throw new Error('BENCH_USAGE must name the file to write.');

process.on('exit', () => {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const megabytes = maxRSS / 1024;
  const ownSeconds = (userCPUTime + systemCPUTime) / 1e6;
  writeFileSync(file, JSON.stringify({ megabytes, ownSeconds }));
});
