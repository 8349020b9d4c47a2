// What the user is told while waiting for an attempt.
import type { Inspection } from '../../input/plan/inspection.js';
import { listOf, plural } from '../../shared/text/words.js';
import type { Request } from '../attempts/attempt.js';

export function whatRuns({ files, groups }: Request): string {
  if (files) return plural(files.length, 'file');
  return groups ? listOf(groups.map(({ name }) => name)) : 'the suite';
}

export function stageText(request: Request, { package: name, isPackage }: Inspection): string {
  const { side, build, reason } = request;
  const where = side === 'base' || side === 'sample' ? ' at the base' : '';
  const running = `Running ${whatRuns(request)}`;
  switch (reason) {
    case 'first':
      if (side === 'base') return 'Testing the base';
      return (
        (isPackage ? `Installing ${name}` : 'Testing') + (build === 'covr' ? ' with covr' : '')
      );
    case 'without-covr':
      return `${running} again without covr${where}`;
    case 'with-covr-again':
    case 'lines-of-flaky':
      return `${running} again with covr${where}`;
    case 'retry':
      return `${running} again${where}`;
    case 'sample':
      return `${running} at the base`;
    case 'cache-outdated':
      return 'Testing the base anew, since it does not do today as it did when it was cached';
    case 'head-order':
      return "Running the base in the head's order";
    case 'chance':
      return `${running} again${where}, in case lines run by chance`;
  }
}
