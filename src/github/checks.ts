// Annotations through the Checks API, for those that the runner has no room for.
import type { Problem } from '../model.js';
import { shorten } from '../text/words.js';
import { type Api, isServerFault } from './api.js';

const PER_CALL = 50;
export const MOST_ANNOTATIONS = 1000;
// GitHub's limit is 64 KB, and a UTF-16 unit takes at most three bytes.
const LONGEST_MESSAGE = 20_000;

const toAnnotation = ({
  level,
  file,
  line = 1,
  endLine = line,
  title,
  message,
}: Problem): object => ({
  path: file,
  start_line: line,
  end_line: endLine,
  annotation_level: level === 'error' ? 'failure' : level,
  title,
  message: shorten(message, LONGEST_MESSAGE),
});

/** Each problem must have a line. Returns how many may not have arrived. */
export async function sendAnnotations(
  api: Api,
  head: string,
  name: string,
  title: string,
  problems: Problem[],
): Promise<number> {
  const output = {
    title: shorten(title, 250),
    summary:
      "Annotations that the test step could not show itself. The step's own check has the verdict.",
  };
  // It starts empty, so that a repeated create repeats no annotation.
  const { id } = await api.retrying(() =>
    api.request<{ id: number }>('POST', '/check-runs', {
      name: shorten(`R test annotations: ${name}`, 200),
      head_sha: head,
      status: 'completed',
      conclusion: 'neutral',
      output,
    }),
  );
  const storedCount = (): Promise<number | undefined> =>
    api
      .retrying(() =>
        api.request<{ output?: { annotations_count?: number } }>('GET', `/check-runs/${id}`),
      )
      .then(
        (check) => check.output?.annotations_count,
        () => undefined,
      );
  let [stored, doubtful] = [0, 0];
  for (let start = 0; start < problems.length; start += PER_CALL) {
    const annotations = problems.slice(start, start + PER_CALL).map(toAnnotation);
    await api.retrying(async () => {
      try {
        await api.request('PATCH', `/check-runs/${id}`, { output: { ...output, annotations } });
        stored += annotations.length;
      } catch (error) {
        if (!isServerFault(error)) throw error;
        // An update appends, so it is sent again only if it is known not to have been stored.
        const count = await storedCount();
        if (count === stored) throw error;
        if (count === undefined) doubtful += annotations.length;
        stored = count ?? stored;
      }
    });
  }
  return doubtful;
}
