import { describe, expect, it } from 'vitest';
import { loadPeer, retrying } from '../src';

describe('loadPeer', () => {
  it('loads a package that is installed', () => {
    expect(loadPeer('acorn', 'Parsing')).toHaveProperty('parse');
  });

  it('gives the command that installs one that is not', () => {
    expect(() => loadPeer('@no-such/driver/promise', 'Reading it', '8')).toThrow(
      /Reading it needs .* `npm install @no-such\/driver@8`/,
    );
  });
});

describe('retrying', () => {
  const policy = { isTransient: (error) => error === 'busy', attempts: 3, firstDelayMs: 1 };

  function failing(...errors) {
    return (failures) =>
      failures < errors.length ? Promise.reject(errors[failures]) : Promise.resolve(failures);
  }

  it('outlasts transient errors', async () => {
    expect(await retrying(failing('busy', 'busy'), policy)).toBe(2);
  });

  it('stops at its bound, and at an error that will repeat', async () => {
    await expect(retrying(failing('busy', 'busy', 'busy'), policy)).rejects.toBe('busy');
    await expect(retrying(failing('denied'), policy)).rejects.toBe('denied');
  });
});
