// Each line with a comment must fail to compile, with the comment's words in its message.
import { col, functions as F, when, Window, type SparkSession } from 'firesteel';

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
F.first('name', { ignoreNull: true }); // ignoreNull
birds.withColumns({ n: col('gram') }); // There is no column named 'gram'
birds.withColumnsRenamed({ gram: 'g' }); // There is no column named 'gram'
birds.drop(col('gram')); // There is no column named 'gram'
birds.dropDuplicates(['gram']); // There is no column named 'gram'
birds.dropna({ subset: ['gram'] }); // There is no column named 'gram'
birds.fillna({ gram: 0 }); // There is no column named 'gram'
birds.na.fill(0, 'gram'); // There is no column named 'gram'
birds.repartition(2, 'gram'); // There is no column named 'gram'
birds.rollup('gram'); // There is no column named 'gram'
birds.groupBy('name').pivot('fly'); // There is no column named 'fly'
birds.unpivot('name', ['gram'], 'k', 'v'); // There is no column named 'gram'
birds.describe('gram'); // There is no column named 'gram'
birds.corr('grams', 'flies'); // Column 'flies' is not a number
birds.select(F.rank().over(Window.orderBy('gram'))); // There is no column named 'gram'
birds.select(F.transform(F.array('grams'), (x) => x.plus(col('gram')))); // There is no column named 'gram'
birds.union(birds).select('gram'); // There is no column named 'gram'
spark.sql('SELECT 1 a').as('a INT').select('b'); // There is no column named 'b'
