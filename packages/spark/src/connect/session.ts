import { randomUUID } from 'node:crypto';
import { retrying } from '@firesteel/base';
import type { Address } from './address';
import { Channel } from './channel';
import { abbreviatedErrorId, isTransient, toSparkError } from './failures';
import type { Message, Method, Response, Responses } from './messages';

/** With waits that double up to ten seconds, this outlasts about ten minutes without a network. */
const ATTEMPTS_ONCE_CONNECTED = 85;
/** A server that was never reached is more likely a wrong address than a passing fault. */
const ATTEMPTS_AT_FIRST = 3;
const FIRST_CALL_TIMEOUT_MS = 20_000;
const CALL_TIMEOUT_MS = 600_000;
const FAREWELL_TIMEOUT_MS = 10_000;

/** One session on a Spark Connect server: its identity, and calls that outlast a lost connection. */
export class Session {
  readonly channel: Channel;
  /** The server's own id for the session, which changes if it restarts. */
  serverSideId?: string;
  private readonly id = randomUUID();
  private readonly closing = new AbortController();

  constructor(private readonly address: Address) {
    this.channel = new Channel(address);
  }

  /** Adds the fields that every request starts with. */
  request(fields: Message): Message {
    return {
      sessionId: this.id,
      userContext: { userId: this.address.userId },
      clientType: this.address.userAgent,
      clientObservedServerSideSessionId: this.serverSideId,
      ...fields,
    };
  }

  /** For requests that may safely be sent twice. */
  async call<M extends Method>(method: M, fields: Message): Promise<Responses[M]> {
    const timeout = this.serverSideId ? CALL_TIMEOUT_MS : FIRST_CALL_TIMEOUT_MS;
    const response: Response = await this.persevere(() =>
      this.channel.call(method, this.request(fields), timeout),
    );
    this.serverSideId ??= response.serverSideSessionId;
    return response as Responses[M];
  }

  /** Tries once, for a request whose failure changes nothing for the caller. */
  async notify(method: Method, fields: Message): Promise<void> {
    try {
      await this.channel.call(method, this.request(fields), FAREWELL_TIMEOUT_MS);
    } catch {
      // The server drops what a silent client leaves behind.
    }
  }

  /** Repeats `attempt` while the connection is at fault, and explains any other failure. */
  async persevere<T>(attempt: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const attempts = this.serverSideId ? ATTEMPTS_ONCE_CONNECTED : ATTEMPTS_AT_FIRST;
    try {
      return await retrying(attempt, {
        isTransient,
        attempts,
        signal: signal ?? this.closing.signal,
      });
    } catch (error) {
      throw toSparkError(error, this.address, await this.wholeMessage(error));
    }
  }

  /** From now on, a call that meets a lost connection fails at once. */
  stopRetrying(): void {
    this.closing.abort();
  }

  async release(): Promise<void> {
    this.stopRetrying();
    if (this.serverSideId) await this.notify('ReleaseSession', {});
    this.channel.close();
  }

  private async wholeMessage(error: unknown): Promise<string | undefined> {
    const errorId = abbreviatedErrorId(error);
    if (errorId === undefined) return undefined;
    const request = this.request({ errorId });
    return this.channel.call('FetchErrorDetails', request, FIRST_CALL_TIMEOUT_MS).then(
      ({ errors, rootErrorIdx }) => errors[rootErrorIdx]?.message,
      () => undefined,
    );
  }
}
