// Vitest runs this before any test that may start the bundle.
import { DIST, updateDist } from '../../scripts/dist.mjs';

export const setup = () => updateDist(DIST);
