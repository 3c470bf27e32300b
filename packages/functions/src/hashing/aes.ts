/** AES, with Spark's layout: the initialisation vector, the ciphertext, and for GCM its tag. */
import {
  createCipheriv,
  createDecipheriv,
  randomBytes,
  type CipherGCM,
  type DecipherGCM,
} from 'node:crypto';
import { SparkError, unsupported } from '@firesteel/base';
import { BINARY, STRING } from '@firesteel/columnar';
import { scalar } from '../binding/declare';
import { quoted } from '../binding/errors';
import { orNull } from '../binding/invoke';
import { byDefault } from '../binding/parameters';
import type { FunctionDefinition } from '../definition';
import { joinBytes } from '../strings/bytes';

const MODES = new Map([
  ['ECB', { padding: 'PKCS', ivLength: 0, tagLength: 0 }],
  ['CBC', { padding: 'PKCS', ivLength: 16, tagLength: 0 }],
  ['GCM', { padding: 'NONE', ivLength: 12, tagLength: 16 }],
]);

interface Cipher {
  readonly algorithm: string;
  readonly ivLength: number;
  readonly tagLength: number;
}

function cipherFor(key: Uint8Array, modeName: string, padding: string, aad: Uint8Array): Cipher {
  if (![16, 24, 32].includes(key.length)) {
    const reason = `An AES key has 16, 24 or 32 bytes, and this one has ${key.length}.`;
    throw new SparkError('INVALID_PARAMETER_VALUE.AES_KEY_LENGTH', reason);
  }
  const mode = MODES.get(modeName.toUpperCase());
  if (!mode || ![mode.padding, 'DEFAULT'].includes(padding.toUpperCase())) {
    throw unsupported(
      'AES_MODE',
      `AES has no mode ${quoted(modeName)} with the padding ${quoted(padding)}. ` +
        'Use GCM with NONE, or CBC or ECB with PKCS.',
    );
  }
  if (aad.length > 0 && mode.tagLength === 0) {
    throw unsupported('AES_MODE_AAD', 'Only the mode GCM takes additional authenticated data.');
  }
  return { ...mode, algorithm: `aes-${8 * key.length}-${modeName.toLowerCase()}` };
}

function checkedVector(given: Uint8Array, length: number): Uint8Array {
  if (given.length === 0) return randomBytes(length);
  if (length === 0)
    throw unsupported('AES_MODE_IV', 'The mode ECB takes no initialisation vector.');
  if (given.length === length) return given;
  const reason = `This mode of AES takes an \`iv\` of ${length} bytes, not ${given.length}.`;
  throw new SparkError('INVALID_PARAMETER_VALUE.AES_IV_LENGTH', reason);
}

function encrypt(
  input: Uint8Array,
  key: Uint8Array,
  mode: string,
  padding: string,
  givenIv: Uint8Array,
  aad: Uint8Array,
): Uint8Array {
  const { algorithm, ivLength, tagLength } = cipherFor(key, mode, padding, aad);
  const iv = checkedVector(givenIv, ivLength);
  const cipher = createCipheriv(algorithm, key, iv) as CipherGCM;
  if (tagLength > 0) cipher.setAAD(aad);
  const parts = [iv, cipher.update(input), cipher.final()];
  return joinBytes(tagLength > 0 ? [...parts, cipher.getAuthTag()] : parts);
}

function decrypt(
  input: Uint8Array,
  key: Uint8Array,
  mode: string,
  padding: string,
  aad: Uint8Array,
): Uint8Array {
  const { algorithm, ivLength, tagLength } = cipherFor(key, mode, padding, aad);
  // Never before the vector's end, so that a short input gives a short tag, which is refused.
  const end = Math.max(input.length - tagLength, ivLength);
  try {
    const options = tagLength > 0 ? { authTagLength: tagLength } : {};
    const decipher = createDecipheriv(
      algorithm,
      key,
      input.subarray(0, ivLength),
      options as object,
    ) as DecipherGCM;
    if (tagLength > 0) decipher.setAuthTag(input.subarray(end)).setAAD(aad);
    return joinBytes([decipher.update(input.subarray(ivLength, end)), decipher.final()]);
  } catch (cause) {
    const reason =
      'The input cannot be decrypted: it is damaged, or has another key, mode or `aad`.';
    throw new SparkError('INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR', reason, { cause });
  }
}

const LEADING = [
  { name: 'input', type: BINARY },
  { name: 'key', type: BINARY },
  { name: 'mode', type: STRING, ...byDefault('GCM') },
  { name: 'padding', type: STRING, ...byDefault('DEFAULT') },
];
const AAD = { name: 'aad', type: BINARY, ...byDefault('') };
const KEY = "'sixteen byte key'";

export const aesFunctions: readonly FunctionDefinition[] = [
  scalar({
    name: 'aes_encrypt',
    parameters: [...LEADING, { name: 'iv', type: BINARY, ...byDefault('') }, AAD],
    description:
      'Encrypts with a key of 16, 24 or 32 bytes, in the mode GCM, CBC or ECB. The result starts ' +
      'with `iv`, which is random unless it is given.',
    examples: [{ sql: `length(aes_encrypt('flint', ${KEY}))`, result: '33' }],
    returns: BINARY,
    run: encrypt,
  }),
  scalar({
    name: 'aes_decrypt',
    parameters: [...LEADING, AAD],
    description: 'Reverses `aes_encrypt`.',
    examples: [{ sql: `aes_decrypt(aes_encrypt('flint', ${KEY}), ${KEY})`, result: 'flint' }],
    returns: BINARY,
    run: decrypt,
  }),
  scalar({
    name: 'try_aes_decrypt',
    parameters: [...LEADING, AAD],
    description: 'As `aes_decrypt`, but null if it fails.',
    examples: [{ sql: `try_aes_decrypt('flint', ${KEY})`, result: 'NULL' }],
    ...orNull({ returns: BINARY, run: decrypt }),
  }),
];
