import { expect, test } from 'vitest';
import { maskSecrets, REDACTED, redactValue } from '../src';

test.each([
  "CREATE TABLE t USING jdbc OPTIONS (user 'me', password 'hunter2')",
  `create temp view v using jdbc options ('PASSWORD' = "a\\"hunter2")`,
  "CREATE TABLE t USING es OPTIONS (es.net.http.auth.pass 'it''s hunter2'",
  "CREATE TABLE t USING jdbc OPTIONS (url 'postgres://me:hunter2@db/x')",
  "CREATE TABLE t USING jdbc OPTIONS (url 'jdbc:mysql://db/x?user=me&password=a;hunter2')",
  "CREATE TABLE t USING jdbc OPTIONS (url 'postgres://me:a/b hunter2@db/x')",
  "SELECT * FROM 'https://files/a.csv?sv=1&anything=hunter2'",
  'SET fs.s3a.secret.key = hunter2',
])('%s is masked in place', (sql) => {
  expect(maskSecrets(sql)).not.toContain('hunter2');
  expect(maskSecrets(sql)).toHaveLength(sql.length);
});

test('ordinary queries and options are left alone', () => {
  const sql = "SELECT token, 'x' FROM users WHERE password = 'y'";
  expect(maskSecrets(sql)).toBe(sql);
  expect(redactValue('url', 'jdbc:mysql://me@db:3306/x')).toBe('jdbc:mysql://me@db:3306/x');
  expect(redactValue('url', 'mysql://me:p@ss@db/x?a=1')).toBe(`mysql://me:${REDACTED}@db/x?a=1`);
});
