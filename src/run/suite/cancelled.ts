// A test that was running when the job was cancelled has neither passed nor failed.
import type { Problem, Test } from '../../shared/model.js';
import { CANCELLED } from './process/endings.js';
import type { Results } from './results.js';

const isCancellation = ({ message }: Problem): boolean => message.startsWith(CANCELLED);

function excused(test: Test): Test {
  if (!test.problems.some(isCancellation)) return test;
  const problems = test.problems.map((problem): Problem => {
    return isCancellation(problem) ? { ...problem, level: 'warning' } : problem;
  });
  if (problems.some(({ level }) => level === 'error')) return { ...test, problems };
  return { ...test, problems, status: 'skipped', reason: CANCELLED };
}

export function withoutCancellation(results: Results): Results {
  return { ...results, tests: results.tests.map(excused) };
}
