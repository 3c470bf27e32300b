import { afterEach, expect, test, vi } from 'vitest';
import { parseAddress } from '../src/connect/address';

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['sc://spark.example', { endpoint: 'spark.example:15002', useTls: false }],
  ['sc://[::1]:443/', { endpoint: '[::1]:443', isLoopback: true }],
  ['sc://h/;use_ssl=TRUE;user_id=ann;', { useTls: true, userId: 'ann' }],
  ['sc://h/;token=a', { useTls: true }],
  ['sc://h/;token=a;use_ssl=false', { useTls: true }],
  ['sc://localhost/;token=a', { useTls: false }],
  ['sc://localhost.example/;token=a', { useTls: true }],
  ['sc://h/;grpc_keepalive_time_ms=5', { keepAlive: { everyMs: 5, timeoutMs: 20_000 } }],
  ['sc://h/;grpc_keepalive_enabled=false', { keepAlive: undefined }],
])('%s', (master, expected) => {
  expect(parseAddress(master)).toMatchObject(expected);
});

test('the token and unknown parameters become headers', () => {
  expect([...parseAddress('sc://h/;token=a%3Bb==;X-Cluster=7').headers]).toEqual([
    ['x-cluster', '7'],
    ['authorization', 'Bearer a;b=='],
  ]);
  vi.stubEnv('SPARK_CONNECT_AUTHENTICATE_TOKEN', 'outer');
  expect(parseAddress('sc://h').headers.get('authorization')).toBe('Bearer outer');
});

test.each([
  'sc://h;token=s3cret',
  'sc://user:s3cret@h',
  'sc://h/path;token=s3cret',
  'sc://h/?token=s3cret',
  'sc://h:99999/;token=s3cret',
  'sc://h/;s3cret',
  'sc://h/;token=s3cret%',
  'sc://h/;token=s3cret%0A',
  'sc://h/;use_ssl=s3cret',
  'sc://h/;session_id=s3cret',
  'sc:///;token=s3cret',
])('%s is refused without being quoted', (master) => {
  expect(() => parseAddress(master)).toThrow(/INVALID_CONNECT_URL|CONNECT_PARAMETER/);
  expect(() => parseAddress(master)).not.toThrow('s3cret');
});
