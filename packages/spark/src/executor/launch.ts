/**
 * The program that Spark starts for each task. It is built on its own, as `spark-task.cjs`, because
 * it has to unpack the engine before it can load it.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { archiveName, unpackArchive } from '../shipping/archive';
import { LAUNCH_OPTIONS_FILE, type LaunchOptions } from '../shipping/launch-script';
import { loadWithCodeCache } from './code-cache';
import type { Places } from './serve';

interface Engine {
  importerFor(file: string): (name: string) => Promise<unknown>;
  runSparkTask(places: Places): Promise<void>;
}

function unpackNewArchives(count: number, mirror: string, { nodeModules }: LaunchOptions): void {
  for (let index = 0; index < count; index++) {
    const name = archiveName(index);
    if (existsSync(`${name}.unpacked`)) continue;
    unpackArchive(readFileSync(name), mirror, nodeModules);
    writeFileSync(`${name}.unpacked`, '');
  }
}

async function main(archiveCount: string, scratch: string): Promise<void> {
  const options: LaunchOptions = JSON.parse(readFileSync(LAUNCH_OPTIONS_FILE, 'utf8'));
  const places = { uploads: resolve(), mirror: resolve(options.mirror), scratch: resolve(scratch) };
  unpackNewArchives(Number(archiveCount), places.mirror, options);
  const file = join(places.mirror, options.engine);
  const { exports, saveCache } = loadWithCodeCache(file, (name) => engine.importerFor(file)(name));
  const engine: Engine = exports as Engine;
  await engine.runSparkTask(places);
  saveCache();
  // A timer or socket that a user's function left open must not hold up the stage.
  process.exit(0);
}

void main(process.argv[2], process.argv[3]);
