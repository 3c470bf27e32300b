import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { DuckDBInstance } from '@duckdb/node-api';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';

const data = 'node_modules/vega-datasets/data';
const server = 'postgres://firesteel:firesteel@127.0.0.1:15432';
const endpoint = 'http://127.0.0.1:19000';
const credentials = { accessKeyId: 'firesteel', secretAccessKey: 'firesteel-secret' };

test('the example joins Parquet on S3 with a PostgreSQL table, as DuckDB joins the same data', async () => {
  const name = `example${randomBytes(6).toString('hex')}`;
  const s3 = new S3Client({ endpoint, credentials, region: 'us-east-1', forcePathStyle: true });
  await s3.send(new CreateBucketCommand({ Bucket: name }));
  const admin = new pg.Client(`${server}/postgres`);
  await admin.connect();
  onTestFinished(() => admin.query(`DROP DATABASE ${name} WITH (FORCE)`).then(() => admin.end()));
  await admin.query(`CREATE DATABASE ${name}`);

  const args = [
    '--import',
    'tsx',
    'examples/stores/s3-and-postgres.ts',
    `s3://${name}/flights`,
    `${server}/${name}`,
  ];
  const env = {
    PATH: process.env.PATH,
    S3_ENDPOINT: endpoint,
    AWS_ACCESS_KEY_ID: credentials.accessKeyId,
    AWS_SECRET_ACCESS_KEY: credentials.secretAccessKey,
    AWS_REGION: 'us-east-1',
    AWS_EC2_METADATA_DISABLED: 'true',
  };
  const { stdout } = await promisify(execFile)(process.execPath, args, { env });

  const duck = await (await DuckDBInstance.create()).connect();
  const expected = await duck.runAndReadAll(`
    SELECT concat_ws('|', '', city, count(*), sum(delay), '')
    FROM '${data}/flights-20k.json' JOIN '${data}/airports.csv' ON origin = iata
    WHERE state = 'CA' GROUP BY city ORDER BY count(*) DESC LIMIT 3`);
  const printed = stdout.replace(/\| +/g, '|').match(/^\|.*/gm);
  expect(printed).toEqual(['|city|flights|minutes|', ...expected.getRows().flat()]);
});
