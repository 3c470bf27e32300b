import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { packageFolder, slashedPath, type ModuleRequest } from '@firesteel/closure';
import type { Contents, PackedFile } from './archive';

interface Manifest {
  readonly name?: string;
  readonly dependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
}

/** What a package holds for people and compilers, and its own packages, which are found by name. */
const NOT_NEEDED = /\.(d\.[cm]?ts|[cm]?[jt]s\.map|md)$|^(node_modules|\.git|\.env.*|\.npmrc)$/;
const PACKAGE_NAME = /^(@[\w.~-]+\/)?[\w~-][\w.~-]*/;
const SOURCE_FILE = /\.([cm]?[jt]s|node)$/;

function* foldersUpFrom(file: string): Generator<string> {
  for (let folder = file; folder !== dirname(folder);) yield (folder = dirname(folder));
}

function readManifest(folder: string): Manifest {
  const file = join(folder, 'package.json');
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
}

export function dependenciesOf(folder: string): string[] {
  const { dependencies, optionalDependencies, peerDependencies } = readManifest(folder);
  const names = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
  return names.filter((name) => !name.startsWith('@types/'));
}

/**
 * Chooses the files that executors need, each once. Packages go whole and keep their places, so
 * they find their data files and each other as they do here, and each is loaded once.
 */
export class Selection {
  private readonly seen = new Set<string>();
  private fresh: Contents<PackedFile> = { files: [], links: [], packages: [] };

  /** The engine goes without the packages that it may need, which follow when it does. */
  addEngine(folder: string): void {
    const root = dirname(folder);
    this.seen.add(root);
    this.addOnce(join(root, 'package.json'));
    this.addTree(folder, NOT_NEEDED);
  }

  /** Whether the module exists on this machine. */
  addModule({ specifier, from }: ModuleRequest): boolean {
    if (isBuiltin(specifier)) return false;
    const isPath = isAbsolute(specifier) || /^[.#]/.test(specifier);
    return isPath ? this.addByPath(specifier, from) : this.addByName(specifier, from);
  }

  /** A file or a folder, whether or not an earlier version of it was sent. */
  addTree(path: string, leaveOut?: RegExp, above: readonly string[] = []): void {
    const status = statSync(path, { throwIfNoEntry: false });
    if (status?.isFile()) {
      const mode = (status.mode & 0o777) | 0o600;
      this.fresh.files.push({ path: slashedPath(path), mode, bytes: readFileSync(path) });
    } else if (status?.isDirectory() && !above.includes(realpathSync(path))) {
      const within = [...above, realpathSync(path)];
      for (const name of readdirSync(path)) {
        if (!leaveOut?.test(name)) this.addTree(join(path, name), leaveOut, within);
      }
    }
  }

  /** What has been added since the last call, if anything. */
  take(): Contents<PackedFile> | undefined {
    const taken = this.fresh;
    this.fresh = { files: [], links: [], packages: [] };
    return taken.files.length + taken.links.length > 0 ? taken : undefined;
  }

  private addByName(specifier: string, from: string): boolean {
    const name = PACKAGE_NAME.exec(specifier)?.[0];
    if (!name) return false;
    for (const folder of foldersUpFrom(from)) {
      const path = join(folder, 'node_modules', name);
      if (!existsSync(path)) continue;
      const real = realpathSync(path);
      if (real !== path && this.isNew(path)) {
        this.fresh.links.push({ path: slashedPath(path), to: slashedPath(real) });
      }
      this.addPackage(real);
      return true;
    }
    return false;
  }

  private addByPath(specifier: string, from: string): boolean {
    let file: string;
    try {
      file = createRequire(from).resolve(specifier);
    } catch {
      return false;
    }
    const folder = packageFolder(file);
    if (folder !== undefined) {
      this.addPackage(folder);
      return true;
    }
    // An executor may ask for modules, but not for any file of this machine.
    const isProjectData = file.endsWith('.json') && file.startsWith(process.cwd() + sep);
    if (!SOURCE_FILE.test(file) && !isProjectData) return false;
    this.addOnce(file);
    // It says whether the file is an ES module.
    const manifests = [...foldersUpFrom(file)].map((above) => join(above, 'package.json'));
    const nearest = manifests.find((manifest) => existsSync(manifest));
    if (nearest) this.addOnce(nearest);
    return true;
  }

  private addPackage(folder: string): void {
    if (!this.isNew(folder)) return;
    const { name } = readManifest(folder);
    if (name) this.fresh.packages.push({ path: slashedPath(folder), name });
    this.addTree(folder, NOT_NEEDED);
    const from = join(folder, 'package.json');
    for (const dependency of dependenciesOf(folder)) this.addByName(dependency, from);
  }

  private addOnce(file: string): void {
    if (this.isNew(file)) this.addTree(file);
  }

  private isNew(path: string): boolean {
    return this.seen.size < this.seen.add(path).size;
  }
}
