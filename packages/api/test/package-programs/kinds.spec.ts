import { SparkContext } from 'firesteel';
import { afterAll, test } from 'vitest';
import { checks } from './kinds.js';

const sc = new SparkContext('local[2]', 'kinds');
afterAll(() => sc.stop());

test.each(Object.keys(checks))('%s', (name) => checks[name](sc));
