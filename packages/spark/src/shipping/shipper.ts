import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { SparkError, type Settings } from '@firesteel/base';
import { MIRROR_NAME, modulesInUse, slashedPath, type ModuleRequest } from '@firesteel/closure';
import { divideBudget, MEMORY_LIMIT } from '@firesteel/rdd';
import { uploadFile } from '../connect/artifacts';
import type { Session } from '../connect/session';
import { EXECUTOR_NODE, EXECUTOR_PACKAGES, SHIPPED_NODE } from '../settings';
import { archiveName, packArchive } from './archive';
import {
  LAUNCH_OPTIONS_FILE,
  LAUNCH_SCRIPT,
  LAUNCH_SCRIPT_FILE,
  LAUNCHER_FILE,
  NODE_COMMAND_FILE,
  type LaunchOptions,
} from './launch-script';
import { dependenciesOf, Selection } from './selection';

const SHIPPED_NODE_FILE = 'node-binary';
const MEGABYTE = 2 ** 20;
const SEMI_SPACES = 3;

function nodeCommand(settings: Settings): string[] {
  const node = settings.get(SHIPPED_NODE) ? `./${SHIPPED_NODE_FILE}` : settings.get(EXECUTOR_NODE);
  const { nursery, heap } = divideBudget(settings, 1).worker;
  const command = [node, `--max-semi-space-size=${Math.ceil(nursery / SEMI_SPACES / MEGABYTE)}`];
  if (heap && settings.get(MEMORY_LIMIT)) {
    command.push(`--max-old-space-size=${Math.ceil(heap / MEGABYTE)}`);
  }
  return command;
}

async function readNodeBinary(path: string): Promise<Uint8Array> {
  try {
    return await readFile(path);
  } catch (cause) {
    const reason = `Cannot read ${path}. Set \`${SHIPPED_NODE.key}\` to a Node binary on this machine.`;
    throw new SparkError('PATH_NOT_FOUND', reason, { cause });
  }
}

/** Sends executors the engine, packages and added files, each once a session. */
export class Shipper {
  private readonly selection = new Selection();
  private readonly requested = new Set<ModuleRequest>();
  private readonly engine: string;
  private archiveCount = 0;
  private uploaded: Promise<unknown> = Promise.resolve();
  private fileCount = 0;

  constructor(
    private readonly session: Session,
    private readonly settings: Settings,
    private readonly engineFolder: string,
  ) {
    this.engine = join(engineFolder, 'engine.cjs');
  }

  /** Sends what starts a task. */
  async start(): Promise<void> {
    const { session, settings } = this;
    const options: LaunchOptions = {
      engine: slashedPath(this.engine),
      mirror: MIRROR_NAME,
      nodeModules: settings.get(EXECUTOR_PACKAGES),
    };
    const files = new Map<string, Uint8Array>([
      [LAUNCH_SCRIPT_FILE, Buffer.from(LAUNCH_SCRIPT)],
      [LAUNCH_OPTIONS_FILE, Buffer.from(JSON.stringify(options))],
      [NODE_COMMAND_FILE, Buffer.from(`${nodeCommand(settings).join('\n')}\n`)],
      [LAUNCHER_FILE, await readFile(join(this.engineFolder, LAUNCHER_FILE))],
    ]);
    const binary = settings.get(SHIPPED_NODE);
    if (binary) files.set(SHIPPED_NODE_FILE, await readNodeBinary(binary));
    this.selection.addEngine(this.engineFolder);
    await Promise.all([...files].map(([name, bytes]) => uploadFile(session, name, [bytes])));
  }

  addFile(path: string): void {
    this.selection.addTree(path);
  }

  /** Whether any of them exists on this machine. */
  addModules(requests: Iterable<ModuleRequest>): boolean {
    const found = [...requests].map((request) => this.selection.addModule(request));
    return found.includes(true);
  }

  /** Adds each installed package that the engine itself might load. */
  addEnginePackages(): void {
    const names = dependenciesOf(dirname(this.engineFolder));
    const forTasks = names.filter((name) => name !== '@grpc/grpc-js');
    this.addModules(forTasks.map((specifier) => ({ specifier, from: this.engine })));
  }

  /** Sends what was added and what functions have used. Gives how many archives a task unpacks. */
  async flush(): Promise<number> {
    const unseen = modulesInUse().filter((request) => !this.requested.has(request));
    for (const request of unseen) this.requested.add(request);
    this.addModules(unseen);

    const contents = this.selection.take();
    if (contents) {
      const name = archiveName(this.archiveCount++);
      const upload = packArchive(contents).then((bytes) => uploadFile(this.session, name, [bytes]));
      this.uploaded = Promise.all([this.uploaded, upload]);
    }
    const count = this.archiveCount;
    await this.uploaded;
    return count;
  }

  /** Sends data too large to go with a query, and gives the name of its file on executors. */
  async sendData(parts: readonly Uint8Array[]): Promise<string> {
    const name = `data-${this.fileCount++}`;
    await uploadFile(this.session, name, parts);
    return name;
  }
}
