// An npm package inside `map`. Each worker loads its own copy.
import { SparkContext } from 'firesteel';
import lodash from 'lodash';

const sc = new SparkContext('local[*]', 'a library in map');

// What a program sets in a package does not travel, so each worker sets it too.
sc.addWorkerSetup(() => {
  lodash.templateSettings.interpolate = /{{(.+?)}}/g;
});

const links = sc
  .parallelize(['Crème Brûlée', 'Jalapeño Poppers'])
  .map((dish) => lodash.template('/recipes/{{slug}}')({ slug: lodash.kebabCase(dish) }));

console.log((await links.collect()).join('\n'));
await sc.stop();
