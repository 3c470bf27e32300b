// Each line with a comment must fail to compile, with the comment's words in its message.
import { col, functions as F, when, type SparkSession } from '../../src';

declare const spark: SparkSession;
const birds = spark.createDataFrame([{ name: 'wren', grams: 9, flies: true }]);
const nests = spark.createDataFrame([{ name: 'wren', eggs: 6 }]);

birds.select('nmae'); // There is no column named 'nmae'
birds.select('name', col('gram').alias('g')); // There is no column named 'gram'
birds.select(['name', 'gram']); // There is no column named 'gram'
birds.select('name').select('grams'); // There is no column named 'grams'
birds.filter(col('grams').gt(col('limit'))); // There is no column named 'limit'
birds.filter(col('grams')); // Column 'grams' is not a boolean
birds.withColumn('n', F.length('nam')); // There is no column named 'nam'
birds.withColumn('n', when(col('fly'), 1)); // There is no column named 'fly'
birds.orderBy(F.desc('weight')); // There is no column named 'weight'
birds.groupBy('kind'); // There is no column named 'kind'
birds.agg(F.sum('flies')); // Column 'flies' is not a number
birds.groupBy('name').avg('flies'); // Column 'flies' is not a number
birds.join(nests, 'grams'); // There is no column named 'grams'
birds.join(nests, 'eggs'); // There is no column named 'eggs'
birds.join(nests, col('egg').gt(1)); // There is no column named 'egg'
birds.join(nests, 'name', 'sideways'); // sideways
birds.col('colour'); // There is no column named 'colour'
birds.drop('colour'); // There is no column named 'colour'
birds.collect({ exact: ['gram'] }); // gram
F.upper(); // Expected 1 arguments
