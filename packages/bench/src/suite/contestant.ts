import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { EngineName, Run, Setup, Task } from './protocol';

const SCRIPTS: Record<EngineName, string> = {
  Firesteel: 'firesteel.mjs',
  DuckDB: 'duckdb.mjs',
  Polars: 'with_polars.py',
  PySpark: 'with_pyspark.py',
  Arquero: 'arquero.mjs',
  'Node loop': 'loop.mjs',
};

/** Arquero keeps its tables on the heap. */
const FLAGS: Partial<Record<EngineName, string[]>> = { Arquero: ['--max-old-space-size=12000'] };

export function needsPython(engine: EngineName): boolean {
  return SCRIPTS[engine].endsWith('.py');
}

/** An engine in a process of its own, so that its memory can be told from the others'. */
export class Contestant {
  private readonly child: ChildProcess;
  private readonly replies: AsyncIterator<string>;

  constructor(
    readonly engine: EngineName,
    python = '',
  ) {
    const script = fileURLToPath(new URL(`engines/${SCRIPTS[engine]}`, import.meta.url));
    const program = needsPython(engine) ? python : process.execPath;
    this.child = spawn(program, [...(FLAGS[engine] ?? []), script], {
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    this.replies = createInterface(this.child.stdout!)[Symbol.asyncIterator]();
  }

  async open(setup: Setup): Promise<void> {
    await this.ask(setup);
  }

  run(task: Task): Promise<Run> {
    return this.ask(task);
  }

  async close(): Promise<void> {
    this.child.stdin!.end();
    if (this.child.exitCode === null && !this.child.signalCode) await once(this.child, 'exit');
  }

  private async ask(message: Setup | Task): Promise<Run> {
    this.child.stdin!.write(`${JSON.stringify(message)}\n`);
    const { done, value } = await this.replies.next();
    const reply = done ? { error: 'its process ended' } : JSON.parse(value);
    if (reply.error) throw new Error(`${this.engine}: ${reply.error}`);
    return reply;
  }
}
