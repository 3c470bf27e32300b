import { randomUUID } from 'node:crypto';
import type { ResponseStream } from './channel';
import { mentions } from './failures';
import { INTERRUPT_BY_OPERATION_ID, type ExecuteResponse, type Message } from './messages';
import type { Session } from './session';

const INTERRUPT_EVERY_MS = 250;
const INTERRUPTS_BEFORE_LEAVING = 40;

/** One plan that the server executes. It goes on without a connection, and is attached to again. */
class Operation {
  private readonly operationId = randomUUID();
  private stream?: ResponseStream<'ExecutePlan'>;
  private responses?: AsyncIterator<ExecuteResponse>;
  private lastResponseId?: string;
  private isSent = false;
  private interrupting?: NodeJS.Timeout;

  constructor(
    private readonly session: Session,
    private readonly plan: Message,
  ) {}

  async next(): Promise<ExecuteResponse> {
    for (;;) {
      try {
        const { done, value } = await (this.responses ??= this.attach()).next();
        if (!done) {
          this.lastResponseId = value.responseId;
          return value;
        }
        // The server ends a stream every two minutes, and expects the client to come back.
        this.responses = undefined;
      } catch (error) {
        this.responses = undefined;
        const neverArrived = mentions(error, /INVALID_HANDLE\.OPERATION_NOT_FOUND/);
        if (!neverArrived || this.lastResponseId !== undefined || this.interrupting) throw error;
        this.isSent = false;
      }
    }
  }

  /** Asks until the stream ends, since the first request may overtake the plan itself. */
  interrupt(): void {
    const request = { operationId: this.operationId, interruptType: INTERRUPT_BY_OPERATION_ID };
    let count = 0;
    const ask = (): void => {
      if (++count > INTERRUPTS_BEFORE_LEAVING) this.stream?.cancel();
      else void this.session.notify('Interrupt', request);
    };
    this.interrupting = setInterval(ask, INTERRUPT_EVERY_MS);
    ask();
  }

  /** Has the server drop what it holds for a later attachment, and stop the job if it still runs. */
  release(): void {
    clearInterval(this.interrupting);
    this.stream?.cancel();
    void this.session.notify('ReleaseExecute', { operationId: this.operationId, releaseAll: {} });
  }

  private attach(): AsyncIterator<ExecuteResponse> {
    const { session, operationId, plan, lastResponseId } = this;
    const requestOptions = [{ reattachOptions: { reattachable: true } }];
    this.stream = this.isSent
      ? session.channel.receive('ReattachExecute', session.request({ operationId, lastResponseId }))
      : session.channel.receive(
          'ExecutePlan',
          session.request({ operationId, plan, requestOptions }),
        );
    this.isSent = true;
    return this.stream[Symbol.asyncIterator]();
  }
}

/** Gives each response once, however often the connection drops. An abort stops Spark's job. */
export async function execute(
  session: Session,
  plan: Message,
  receive: (response: ExecuteResponse) => void = () => {},
  signal?: AbortSignal,
): Promise<void> {
  signal?.throwIfAborted();
  const operation = new Operation(session, plan);
  const interrupt = (): void => operation.interrupt();
  signal?.addEventListener('abort', interrupt);
  try {
    // Only this response says that nothing is missing. The end of a stream does not.
    for (let isComplete = false; !isComplete;) {
      const response = await session.persevere(() => operation.next(), signal);
      receive(response);
      isComplete = response.resultComplete !== null;
    }
  } catch (error) {
    signal?.throwIfAborted();
    throw error;
  } finally {
    signal?.removeEventListener('abort', interrupt);
    operation.release();
  }
}
