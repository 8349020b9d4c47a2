// The files in `report-dir`.
import { accessSync, constants, mkdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { coberturaOf } from '../../report/files/cobertura.js';
import { junitOf } from '../../report/files/junit.js';
import { summaryOf } from '../../report/markdown.js';
import { pageOf } from '../../report/page/page.js';
import { judge, outputsOf, type Report } from '../../report/report.js';
import type { Outcome } from '../../shared/outcome.js';
import { PAGE_NAME, PATCH_NAME } from '../../shared/report-files.js';
import { newDirectory } from '../../shared/system/directories.js';
import { type Mask, maskFields } from '../../shared/text/secrets.js';
import { reasonOf, UserError } from '../../shared/user-error.js';
import { pageAssets } from './page-files.js';

/** The one that the user has `chosen`, or else a new one in `parent`. */
export function openReportDir(chosen: string | undefined, parent: string): string {
  if (chosen === undefined) return newDirectory(parent, 'r-test-report-');
  try {
    mkdirSync(chosen, { recursive: true });
    accessSync(chosen, constants.W_OK);
    return realpathSync.native(chosen);
  } catch (error) {
    const reason = reasonOf(error);
    throw new UserError(
      `\`report-dir\` cannot be written: ${reason}. Name a directory that the job may write to.`,
    );
  }
}

/** Judges a run and saves it in each of its forms. */
export async function conclude(
  { run, texts, snapshotPatch }: Outcome,
  reportDir: string,
  mask: Mask,
  repositoryUrl?: string,
): Promise<Report> {
  const report = judge(maskFields(run, mask));
  const save = (name: string, text: string): void => {
    writeFileSync(join(reportDir, name), text);
  };
  // An earlier run may have left these, and this one need not write them.
  for (const name of ['cobertura.xml', 'badge.svg', PATCH_NAME])
    rmSync(join(reportDir, name), { force: true });
  if (snapshotPatch !== undefined)
    writeFileSync(join(reportDir, PATCH_NAME), mask(snapshotPatch), 'latin1');
  save('report.json', JSON.stringify({ ...report.run, outputs: outputsOf(report) }));
  save('junit.xml', junitOf(report));
  save('summary.md', summaryOf(report, repositoryUrl));
  if (run.head.coverage) save('cobertura.xml', coberturaOf(run.head.coverage, Date.now()));
  if (report.parity.head !== undefined) {
    // Its tables of letter widths take a while to load.
    const { badgeOf } = await import('../../report/files/badge.js');
    save('badge.svg', badgeOf(report.parity.head));
  }
  save(PAGE_NAME, pageOf(report, texts, pageAssets()));
  return report;
}
