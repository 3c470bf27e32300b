import { inspect, promisify } from 'node:util';
import { Server, ServerCredentials, status } from '@grpc/grpc-js';
import { SparkContext } from 'firesteel';
import { parse } from 'protobufjs';
import { expect, onTestFinished, test } from 'vitest';
import { PROTOCOL, SERVICE } from '../src/connect/messages';

/** These are answers that a stock Spark 4 cannot be made to give, so a stand-in gives them. */
const types = parse(PROTOCOL).root;

async function startServer(handlers: Record<string, (request, headers) => object>) {
  const server = new Server();
  for (const [method, handle] of Object.entries(handlers)) {
    const answer = (call, reply) => {
      const respond = (request) => {
        const response = handle(request, call.metadata);
        if ('code' in response) reply(response);
        else reply(null, { serverSideSessionId: 'a1', ...response });
      };
      if (method === 'AddArtifacts') call.resume().on('end', respond);
      else respond(call.request);
    };
    server.register(
      `${SERVICE}/${method}`,
      answer,
      (response) => Buffer.from(types.lookupType(`${method}Response`).encode(response).finish()),
      (bytes) => types.lookupType(`${method}Request`).decode(bytes),
      method === 'AddArtifacts' ? 'clientStream' : 'unary',
    );
  }
  const bind = promisify(server.bindAsync.bind(server));
  onTestFinished(() => server.forceShutdown());
  return { server, port: await bind('127.0.0.1:0', ServerCredentials.createInsecure()) };
}

async function failureAt(port: number) {
  const sc = new SparkContext(`sc://127.0.0.1:${port}/;token=s3cret`);
  const error = await sc
    .range(1)
    .count()
    .catch((error) => error);
  await sc.stop();
  expect(inspect([error, sc.master, sc.getConf().toDebugString()])).not.toContain('s3cret');
  return error.message;
}

const spark4 = (explain: object) => ({
  AnalyzePlan: (request) => (request.explain ? explain : { sparkVersion: { version: '4.0.0' } }),
  Config: () => ({}),
  AddArtifacts: () => ({ artifacts: [{ isCrcSuccessful: true }] }),
});

test('a server that is not there', async () => {
  const { server, port } = await startServer({});
  server.forceShutdown();
  expect(await failureAt(port)).toMatch(
    `[CLUSTER_UNREACHABLE] Cannot reach Spark Connect at 127.0.0.1:${port}`,
  );
});

test('a server that is not Spark Connect', async () => {
  const { port } = await startServer({});
  expect(await failureAt(port)).toMatch(/CLUSTER_VERSION_UNSUPPORTED.*Check the port/);
});

test('a Spark that is too old', async () => {
  const { port } = await startServer({
    AnalyzePlan: () => ({ sparkVersion: { version: '3.5.1' } }),
  });
  expect(await failureAt(port)).toMatch(/CLUSTER_VERSION_UNSUPPORTED.*3\.5\.1.*4\.0 or later/);
});

test('a server that refuses the token, and repeats it', async () => {
  const { port } = await startServer({
    AnalyzePlan: (_, headers) => ({
      code: status.UNAUTHENTICATED,
      details: `Bad: ${headers.get('authorization')}`,
    }),
  });
  expect(await failureAt(port)).toMatch(/CLUSTER_ACCESS_DENIED.*Bad: Bearer \(hidden\)/s);
});

test('a cluster that forbids TRANSFORM', async () => {
  const { port } = await startServer(spark4({ code: status.INTERNAL, details: 'No scripts here' }));
  expect(await failureAt(port)).toMatch(
    /CLUSTER_FORBIDS_TRANSFORM.*administrator.*No scripts here/s,
  );
});

test('a session that has expired', async () => {
  const closed = { code: status.INTERNAL, details: '[INVALID_HANDLE.SESSION_CLOSED] Gone.' };
  const { port } = await startServer(spark4(closed));
  expect(await failureAt(port)).toMatch(/CLUSTER_SESSION_LOST.*make a new one/);
});

test('an upload that arrives damaged', async () => {
  const { port } = await startServer({
    ...spark4({ explain: { explainString: 'splits=8' } }),
    AddArtifacts: () => ({ artifacts: [{ isCrcSuccessful: false }] }),
  });
  expect(await failureAt(port)).toMatch('CLUSTER_UPLOAD_DAMAGED');
});
