// The builds that requests need. Each is made once, and may be started before its turn.
import { keyOf } from '../../shared/collections.js';
import { inBackground } from '../../shared/once.js';
import {
  countsCoverage,
  isOfHead,
  type Request,
  type SideName,
  startsAnew,
} from '../attempts/attempt.js';
import { type CovrBuild, installWithCovr } from '../build/covr.js';
import type { Version } from './version.js';

export class CovrBuilds {
  /** covr adds up the traces of a build only once, so each measurement has its own. */
  private readonly byRequest = new Map<string, Promise<CovrBuild>>();
  private readonly latest = new Map<SideName, Promise<CovrBuild>>();

  /** `turn` tells apart the requests of one side that have the same reason. */
  buildFor(request: Request, version: Version, turn: number): Promise<CovrBuild> {
    const own = this.latest.get(request.side);
    if (own && !countsCoverage(request)) return own;
    const key = keyOf(request.side, request.reason, turn);
    let build = this.byRequest.get(key);
    if (!build) {
      const mayUseHeads = isOfHead(request) || version.sameSourcesBuild !== undefined;
      const sameSourcesBuild = own ?? (mayUseHeads ? this.latest.get('head') : undefined);
      build = inBackground(installWithCovr(version, sameSourcesBuild));
      this.byRequest.set(key, build);
      if (startsAnew(request)) this.latest.set(request.side, build);
    }
    return build;
  }
}
