import { locate } from '@firesteel/base';
import type { CommandNode, QueryNode } from '@firesteel/planner';
import { cacheTable, uncacheTable } from './caching';
import { createDatabase, dropDatabase, useDatabase } from './databases';
import { describe, describeQuery, explain } from './describe';
import type { CommandHost } from './host';
import { insert, insertDirectory, truncate } from './insert';
import { NO_RESULT } from './results';
import { resetSetting, setOrShowSetting } from './settings';
import { show } from './show';
import { createTable, dropEntry } from './tables';
import { createView } from './views';

export { cacheKeyOf, cacheTable } from './caching';
export type { CommandHost, Destination } from './host';
export { matcherOf } from './show';
export { isFixed, refuseIfFixed } from './settings';
export { Warehouse } from './warehouse';

/** Carries out a command, and gives its result as a query over constants. */
export async function runCommand(command: CommandNode, host: CommandHost): Promise<QueryNode> {
  try {
    return (await dispatch(command, host)) ?? NO_RESULT;
  } catch (error) {
    throw locate(error, command.position);
  }
}

async function dispatch(command: CommandNode, host: CommandHost): Promise<QueryNode | void> {
  switch (command.kind) {
    case 'createView':
      return createView(command, host);
    case 'createTable':
      return createTable(command, host);
    case 'createDatabase':
      return createDatabase(command, host);
    case 'insert':
      return insert(command, host);
    case 'insertDirectory':
      return insertDirectory(command, host);
    case 'drop':
      return command.object === 'database' ? dropDatabase(command, host) : dropEntry(command, host);
    case 'truncate':
      return truncate(command, host);
    case 'refresh':
      host.catalog.require(command.name);
      return host.refresh();
    case 'use':
      return useDatabase(command.name, host);
    case 'set':
      return setOrShowSetting(command, host);
    case 'reset':
      return resetSetting(command, host);
    case 'cache':
      return cacheTable(command, host);
    case 'uncache':
      return uncacheTable(command, host);
    case 'clearCache':
      return host.uncache();
    case 'show':
      return show(command, host);
    case 'describe':
      return describe(command, host);
    case 'describeQuery':
      return describeQuery(command.query, host);
    case 'explain':
      return explain(command, host);
  }
}
