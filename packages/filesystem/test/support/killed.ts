/** A program that makes one change, and is killed before the numbered step that changes the disk. */
import { promises as disk } from 'node:fs';
import { CHANGES } from './changes';

const [name, place, fatalStep] = process.argv.slice(2);
let step = 0;
for (const method of ['rename', 'rm', 'rmdir']) {
  const original = disk[method];
  disk[method] = (...args) => {
    if (step++ === Number(fatalStep)) process.kill(process.pid, 'SIGKILL');
    return original(...args);
  };
}
void CHANGES[name].run(place);
