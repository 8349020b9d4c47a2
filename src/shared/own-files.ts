// Where the action's own files are. Like each bundle in dist, this file is two levels below the
// root and beside a folder named r.
import { join } from 'node:path';

export const OWN_ROOT = join(import.meta.dirname, '..', '..');
export const R_CODE = join(import.meta.dirname, '..', 'r');
