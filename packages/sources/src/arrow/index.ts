import type { FileFormat } from '../files/format';
import { readArrow, type ArrowPiece } from './read';
import { openArrow } from './table';
import { arrowEncoder } from './write';

/** Arrow's IPC files and streams. The reader tells them apart by their first bytes. */
export const ARROW: FileFormat<ArrowPiece> = {
  name: 'arrow',
  extensions: ['arrow', 'arrows', 'feather', 'ipc'],
  options: ['mergeSchema', 'compression', 'stream'],
  supports: () => true,
  open: openArrow,
  read: readArrow,
  encoder: arrowEncoder,
};
