// What went wrong while publishing, kept until the report's own annotations are out.
import { listOf, oneLine, quote, shorten } from '../../shared/text/words.js';
import { messageOf } from '../../shared/user-error.js';
import { type Api, isDenied } from './api.js';

export const SEE_SUMMARY = 'The job summary has the whole report.';

interface Delivery {
  what: string;
  /** The permission that the token needs for it. */
  permission: string;
}

function denialText(denied: Delivery[]): string {
  const things = denied.map(({ what }) => what);
  const permissions = denied.map(({ permission }) => quote(permission));
  return (
    `The token may not post ${listOf(things, 'or')}. ` +
    `Give the job the permission ${listOf(permissions)}; ` +
    `for a fork, publish from a \`workflow_run\`. ${SEE_SUMMARY}`
  );
}

export class Troubles {
  private readonly messages: string[] = [];
  private readonly denied: Delivery[] = [];

  add(message: string): void {
    this.messages.push(message);
  }

  /** Notes a failure instead of throwing it, and returns whether `send` succeeded. */
  async attempt(
    api: Api | undefined,
    delivery: Delivery,
    send: (api: Api) => Promise<void>,
  ): Promise<boolean> {
    if (!api) {
      this.denied.push(delivery);
      return false;
    }
    try {
      await send(api);
      return true;
    } catch (error) {
      if (isDenied(error)) {
        this.denied.push(delivery);
      } else {
        const cause = shorten(oneLine(messageOf(error)), 300);
        this.add(`GitHub did not accept ${delivery.what}: ${cause}. ${SEE_SUMMARY}`);
      }
      return false;
    }
  }

  /** All missing permissions share one warning. */
  warnings(): string[] {
    if (this.denied.length === 0) return this.messages;
    return [...this.messages, denialText(this.denied)];
  }
}
