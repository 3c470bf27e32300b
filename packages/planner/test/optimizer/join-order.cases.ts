import { describe } from 'vitest';
import { plans } from './planning';

describe('join order', () => {
  plans(
    'starts with the most selective dimension',
    'SELECT units FROM sales, buyers, shops, items WHERE buyer = buyer_id AND shop = shop_id AND item = item_id AND size = 7 AND shop_town < 11',
    'inner[buyer = buyer_id](inner[shop = shop_id](inner[item = item_id](sales, filter[size = 7](items)), filter[shop_town < 11](shops)), buyers)',
  );
  plans(
    'avoids the product that the written order has',
    'SELECT units FROM items, buyers, sales WHERE buyer = buyer_id AND item = item_id AND size = 7',
    'inner[buyer = buyer_id](inner[item_id = item](filter[size = 7](items), sales), buyers)',
  );
  plans(
    'joins dimensions to each other first',
    'SELECT units FROM sales, shops, towns WHERE shop = shop_id AND shop_town = town_id AND region = 1',
    'inner[shop = shop_id](sales, inner[shop_town = town_id](shops, filter[region = 1](towns)))',
  );
  plans(
    'uses an equality that follows from others',
    'SELECT units FROM shops, sales, towns WHERE shop = shop_id AND shop = town_id AND region = 1',
    'inner[shop_id = shop](inner[shop_id = town_id](shops, filter[region = 1](towns)), sales)',
  );
  plans(
    'applies a selective semi join early',
    'SELECT units FROM sales JOIN buyers ON buyer = buyer_id WHERE item IN (SELECT item_id FROM items WHERE size = 7)',
    'inner[buyer = buyer_id](semi[item = item_id](sales, filter[size = 7](items)), buyers)',
  );
  plans(
    'applies an outer join late',
    'SELECT home_town FROM sales LEFT JOIN buyers ON buyer = buyer_id JOIN items ON item = item_id WHERE size = 7',
    'left[buyer = buyer_id](inner[item = item_id](sales, filter[size = 7](items)), buyers)',
  );
  plans(
    'keeps a condition that can fail above all that guards it',
    'SELECT units FROM sales JOIN buyers ON buyer = buyer_id JOIN items ON item = item_id WHERE size = 7 AND size % units = 0',
    'inner[(buyer = buyer_id) AND ((size % units) = 0)](inner[item = item_id](sales, filter[size = 7](items)), buyers)',
  );
  plans(
    'keeps a key that can fail behind the joins of its side',
    'SELECT units FROM sales JOIN buyers ON buyer = buyer_id JOIN items ON 1000 % units = item_id WHERE size = 7',
    'inner[(1000 % units) = item_id](inner[buyer = buyer_id](sales, buyers), filter[size = 7](items))',
  );
  plans(
    'unless only that key ties the side together',
    'SELECT units FROM sales, buyers, items WHERE 1000 % units = item_id AND size = buyer_id',
    'inner[(1000 % units) = item_id](sales, inner[buyer_id = size](buyers, items))',
  );
  plans(
    'keeps a semi join whose key can fail in its place',
    'SELECT units FROM sales JOIN buyers ON buyer = buyer_id WHERE 1000 % units IN (SELECT item_id FROM items WHERE size = 7)',
    'semi[(1000 % units) = item_id](inner[buyer = buyer_id](sales, buyers), filter[size = 7](items))',
  );
  plans(
    'leaves a hint right below its join',
    'SELECT /*+ BROADCAST(buyers) */ units FROM sales JOIN buyers ON buyer = buyer_id WHERE home_town = 1',
    'inner[buyer = buyer_id](sales, hint(filter[home_town = 1](buyers)))',
  );
});

describe('early aggregation', () => {
  plans(
    'goes below a join that keeps most rows',
    'SELECT shop_town, avg(units) FROM sales JOIN shops ON shop = shop_id GROUP BY 1',
    'group[shop_town: merge avg(avg)](inner[shop = shop_id](group[shop: partial avg(cast(units AS double))](sales), shops))',
  );
  plans(
    'goes below a rollup',
    'SELECT max(item) FROM sales GROUP BY ROLLUP (shop, units)',
    'group[shop, units, grouping_id, grouping_set: merge max(max)](expand(group[shop, units: partial max(item)](sales)))',
  );
  plans(
    'enters the side that an outer join fills, if the call skips nulls',
    'SELECT shop_id, count(units) FROM shops LEFT JOIN sales ON shop = shop_id GROUP BY 1',
    'group[shop_id: merge count(count)](left[shop = shop_id](shops, group[shop: partial count(units)](sales)))',
  );
  plans(
    'stays out of it otherwise',
    'SELECT shop_id, count(coalesce(units, 0)) FROM shops LEFT JOIN sales ON shop = shop_id GROUP BY 1',
    'group[shop_id: count(coalesce(units, 0))](left[shop = shop_id](shops, sales))',
  );
  plans(
    'stays above a selective join',
    'SELECT sum(units) FROM sales JOIN shops ON shop = shop_id WHERE shop_town < 3 GROUP BY shop_town',
    'group[shop_town: sum(units)](inner[shop = shop_id](sales, filter[shop_town < 3](shops)))',
  );
  plans(
    'stays above a join that guards its argument',
    'SELECT sum(item % units) FROM sales JOIN shops ON shop = shop_id GROUP BY shop_town',
    'group[shop_town: sum((item % units))](inner[shop = shop_id](sales, shops))',
  );
  plans(
    'does not split a call that collects values',
    'SELECT collect_set(units) FROM sales JOIN shops ON shop = shop_id GROUP BY shop_town',
    'group[shop_town: collect_set(units)](inner[shop = shop_id](sales, shops))',
  );
});
