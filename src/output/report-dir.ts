// The files in `report-dir`.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pageOf } from '../page/page.js';
import { filesOnPage } from '../page/sources.js';
import { coberturaOf } from '../report/files/cobertura.js';
import { junitOf } from '../report/files/junit.js';
import { summaryOf } from '../report/markdown.js';
import { judge, outputsOf, type Report } from '../report/report.js';
import { newDirectory } from '../system/directories.js';
import { type Mask, maskFields } from '../text/secrets.js';
import { pageAssets, readTexts } from './page-files.js';
import type { Draft } from '../surroundings.js';

export const PAGE_NAME = 'report.html';

export const newReportDir = (parent: string): string => newDirectory(parent, 'r-test-report-');

/** Judges a run and saves it in each of its forms. */
export async function conclude(
  { run, checkout }: Draft,
  reportDir: string,
  mask: Mask,
  repositoryUrl?: string,
): Promise<Report> {
  const report = judge(maskFields(run, mask));
  const save = (name: string, text: string): void => {
    writeFileSync(join(reportDir, name), text);
  };
  save('report.json', JSON.stringify({ ...report.run, outputs: outputsOf(report) }));
  save('junit.xml', junitOf(report));
  save('summary.md', summaryOf(report, repositoryUrl));
  if (run.head.coverage) save('cobertura.xml', coberturaOf(run.head.coverage, Date.now()));
  if (report.parity.head !== undefined) {
    // Its tables of letter widths take a while to load.
    const { badgeOf } = await import('../report/files/badge.js');
    save('badge.svg', badgeOf(report.parity.head));
  }
  const texts = checkout && readTexts(checkout, filesOnPage(report), mask);
  save(PAGE_NAME, pageOf(report, texts, pageAssets()));
  return report;
}

/** A patch may be in any encoding, and Latin-1 keeps every byte. */
export function saveSnapshotPatch(reportDir: string, latin1Text: string): void {
  writeFileSync(join(reportDir, 'snapshots.patch'), latin1Text, 'latin1');
}
