// The page's two charts: coverage by file, and time by group, test and file.
import { percent, tally } from '../../compare/coverage.js';
import type { FileCoverage } from '../../shared/model.js';
import { number } from '../../shared/text/words.js';
import { fileTimes, secondsOf, secondsText, slowestTests, testText } from '../blocks/times.js';
import { deltaText, percentText } from '../headline.js';
import { coverageDelta, type Report } from '../report.js';
import type { HtmlWriter } from './blocks.js';
import { type Content, type Html, tags } from './html.js';

const COLUMNS = ['File', 'Coverage', 'Change', 'Lines', 'Not run'];
const MOST_TIMED_FILES = 500;

function bar(share: number, kind = ''): Html {
  const width = Math.min(100, share).toFixed(1);
  const filled = tags`<span style="width:${width}%"></span>`;
  return tags`<span class="bar ${kind}" aria-hidden="true">${filled}</span>`;
}

function changeCell(delta: number | undefined): Html {
  if (!delta) return tags`<td data-value="0"></td>`;
  const drawn = bar(Math.abs(delta), delta < 0 ? 'falls' : 'rises');
  return tags`<td data-value="${delta}">${drawn} ${deltaText(delta)}</td>`;
}

export function filesSection({ run, parity }: Report, writer: HtmlWriter): Content {
  if (!run.head.coverage || parity.head === undefined) return undefined;
  const deltas = new Map(parity.files.map((delta) => [delta.file, delta]));
  const edited = new Map(run.changes?.map((change) => [change.to, change]));

  function rowOf(coverage: FileCoverage): Html {
    const { file } = coverage;
    const counts = tally([coverage]);
    const share = percent(counts) ?? 0;
    const idle = counts.total - counts.run;
    const changed = deltas.get(file);
    const edit = edited.get(file);
    const word = edit?.from === undefined ? 'new' : 'changed';
    const tag = edit && tags` <span class="kind">${word}</span>`;
    return tags`<tr>
      <td data-value="${file}">${writer.link({ place: { file }, show: 'all' })}${tag}</td>
      <td data-value="${share}">${bar(share)} ${percentText(share)}</td>
      ${changeCell(coverageDelta(changed?.base, changed?.head))}
      <td data-value="${counts.total}">${number(counts.total)}</td>
      <td data-value="${idle}">${number(idle)}</td>
    </tr>`;
  }

  const rank = ({ file }: FileCoverage): number =>
    Number(edited.has(file)) * 2 + Number(deltas.has(file));
  const changedFirst = run.head.coverage.toSorted((a, b) => rank(b) - rank(a));
  const head = COLUMNS.map((title) => tags`<th scope="col"><button>${title}</button></th>`);
  return tags`<section id="files">
    <h2>Files</h2>
    <p><label>Filter <input type="search" id="filter" autocomplete="off"></label>
    <span id="shown" role="status"></span></p>
    <div class="scrolls"><table>
      <thead><tr>${head}</tr></thead>
      <tbody>${changedFirst.map(rowOf)}</tbody>
    </table></div>
  </section>`;
}

function timeTable(title: string, times: [Content, number][]): Content {
  const longest = Math.max(0, ...times.map(([, seconds]) => seconds));
  if (longest === 0) return undefined;
  const rows = times.map(([name, seconds]) => {
    const drawn = bar((seconds / longest) * 100, 'time');
    return tags`<tr><td>${name}</td><td>${drawn} ${secondsText(seconds)}</td></tr>`;
  });
  return tags`<div class="scrolls"><table>
    <thead><tr><th scope="col">${title}</th><th scope="col">Time</th></tr></thead>
    <tbody>${rows}</tbody>
  </table></div>`;
}

export function timeSection({ run }: Report, writer: HtmlWriter): Content {
  const ran = run.head.groups.filter(({ skipped }) => !skipped);
  const groups = timeTable(
    'Group',
    ran.map(({ name, seconds }) => [name, seconds]),
  );
  const tests = timeTable(
    'Slowest tests',
    slowestTests(run).map((test) => [writer.inlines(testText(test)), secondsOf(test)]),
  );
  if (!groups && !tests) return undefined;
  const caveat = run.head.coverage && tags`<p>Measuring coverage makes tests slower.</p>`;
  const files = timeTable('Test file', fileTimes(run).slice(0, MOST_TIMED_FILES));
  return tags`<section id="time"><h2>Time</h2>${caveat}${groups}${tests}${files}</section>`;
}
