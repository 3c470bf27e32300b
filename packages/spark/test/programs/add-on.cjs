const { SparkConf, SparkContext } = require('firesteel');
const { answer } = require('native');

const [master, node, installed] = process.argv.slice(2);
const conf = new SparkConf().setMaster(master).set('spark.firesteel.executor.node', node);
if (installed) conf.set('spark.firesteel.executor.nodeModules', installed);

new SparkContext(conf)
  .range(0, 1, 1, 1)
  .map(() => answer())
  .sum()
  .catch(String)
  .then((outcome) => console.log(JSON.stringify(outcome)));
