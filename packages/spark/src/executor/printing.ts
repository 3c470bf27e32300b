import { Writable } from 'node:stream';

const KEPT_CHARACTERS = 64 * 1024;
const CUT_NOTE = '\n(The task printed more, which is left out.)\n';

/** Spark throws away what a script prints, so the start of it is kept for the driver to show. */
export function keepPrinted(name: 'stdout' | 'stderr'): () => string {
  let text = '';
  const stream = new Writable({
    write(chunk: Buffer, _encoding, done) {
      if (text.length <= KEPT_CHARACTERS) text += chunk.toString();
      done();
    },
  });
  Object.defineProperty(process, name, { value: stream, configurable: true });
  return () => (text.length > KEPT_CHARACTERS ? text.slice(0, KEPT_CHARACTERS) + CUT_NOTE : text);
}
