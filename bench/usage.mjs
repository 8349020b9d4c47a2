// Loaded into the action's process, to record what Node itself used.
import { writeFileSync } from 'node:fs';

process.on('exit', () => {
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  writeFileSync(
    process.env.BENCH_USAGE,
    JSON.stringify({ megabytes: maxRSS / 1024, ownSeconds: (userCPUTime + systemCPUTime) / 1e6 }),
  );
});
