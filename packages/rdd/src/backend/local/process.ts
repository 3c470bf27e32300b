import { fork, type ChildProcess } from 'node:child_process';
import type { Socket } from 'node:net';
import { heapFloorFlag } from '../../memory/heap-floor';
import { ALIGNMENT, alignedCopy } from '../alignment';
import { LIFELINE, type DriverMessage, type TaskResponse } from './messages';
import { OUT_OF_MEMORY_ADVICE, Worker, workerLost, type HeapLimits } from './worker';

/**
 * A worker leads a process group of its own. So a Ctrl-C that the driver handles does not reach it,
 * and what its tasks have started ends with it.
 */
const LEADS_GROUP = process.platform !== 'win32';

const SEMI_SPACES_IN_YOUNG_GENERATION = 3;

function heapFlags({ youngMegabytes, oldMegabytes, floorMegabytes }: HeapLimits): string[] {
  const semiSpace = Math.ceil(youngMegabytes / SEMI_SPACES_IN_YOUNG_GENERATION);
  const flags = [`--max-semi-space-size=${semiSpace}`];
  if (oldMegabytes !== undefined) flags.push(`--max-old-space-size=${Math.ceil(oldMegabytes)}`);
  // A master URL may have set a limit that is below the budget's floor.
  const floor = floorMegabytes && Math.min(floorMegabytes, (oldMegabytes ?? Infinity) / 4);
  if (floor) flags.push(heapFloorFlag(Math.floor(floor)));
  return flags;
}

function describeExit(code: number | null, signal: NodeJS.Signals | null): string {
  if (signal === null) return `it exited with code ${code}.`;
  const isLikelyMemory = ['SIGABRT', 'SIGTRAP', 'SIGKILL'].includes(signal);
  const advice = ` If it ran out of memory, ${OUT_OF_MEMORY_ADVICE}`;
  return `it was ended by ${signal}.${isLikelyMemory ? advice : ''}`;
}

/** A message's byte arrays arrive as views of the whole message, at any offset. */
function realigned(response: TaskResponse): TaskResponse {
  const emitted = response.emitted.map((block) =>
    block.byteOffset % ALIGNMENT === 0 ? block : alignedCopy(block),
  );
  return { ...response, emitted };
}

/** A child process, which can run out of heap or crash without harm to the driver. */
export class ProcessWorker extends Worker {
  readonly name: string;
  private readonly child: ChildProcess;
  private readonly ended: Promise<void>;
  private hasEnded = false;

  constructor(script: string, limits: HeapLimits) {
    super();
    this.child = fork(script, {
      execArgv: heapFlags(limits),
      serialization: 'advanced',
      stdio: ['ignore', 'inherit', 'inherit', 'ipc', 'pipe'],
      detached: LEADS_GROUP,
    });
    this.name = `process ${this.child.pid}`;
    this.child.on('message', (response: Partial<TaskResponse> | null) => {
      // A package may take `process.send` for a line to its supervisor, and say 'ready' on it.
      if (response?.store) this.receive(realigned(response as TaskResponse));
    });
    this.ended = new Promise((resolve) => {
      const end = (why: string, cause?: Error): void => {
        this.kill();
        this.hasEnded = true;
        this.lifeline?.destroy();
        this.die(workerLost('process', why, cause));
        resolve();
      };
      this.child.on('exit', (code, signal) => end(describeExit(code, signal)));
      this.child.on('error', (error) => end(`it could not be started (${error.message}).`, error));
    });
    // The exit that follows a broken pipe says more.
    this.lifeline?.on('error', () => {});
    this.keepDriverAlive(false);
  }

  /** There is none if the process could not be started. */
  private get lifeline(): Socket | undefined {
    return this.child.stdio?.[LIFELINE] as Socket | undefined;
  }

  protected send(message: DriverMessage): void {
    if (!this.child.connected) return this.kill();
    this.child.send(message, (error) => error && this.kill());
  }

  protected interrupt(taskNumber: number): void {
    this.lifeline?.write(`${taskNumber}\n`);
  }

  protected keepDriverAlive(keeps: boolean): void {
    this.lifeline?.unref();
    for (const handle of [this.child, this.child.channel]) {
      if (keeps) handle?.ref();
      else handle?.unref();
    }
  }

  protected terminate(): Promise<void> {
    this.kill();
    return this.ended;
  }

  private kill(): void {
    const { pid } = this.child;
    // The number of a process that has ended may by now be another's.
    if (pid === undefined || this.hasEnded) return;
    try {
      process.kill(LEADS_GROUP ? -pid : pid, 'SIGKILL');
    } catch {
      // Nothing is left of it.
    }
  }
}
