-- Set operations
SELECT 1 AS a, NULL AS b UNION ALL SELECT 2.5, 'x' UNION ALL SELECT 3L, 'y'
--> a:decimal(21,1),b:string
--> {1.0, null} {2.5, x} {3.0, y}
SELECT 1 AS a UNION SELECT '1'
--> a:bigint
--> {1}
SELECT home FROM pets INTERSECT ALL SELECT home FROM pets WHERE id > 1
--> home:int
--> {10} {20} {null}
SELECT home FROM pets EXCEPT ALL SELECT home FROM homes
--> home:int
--> {10} {null}
SELECT home FROM homes EXCEPT SELECT 10 UNION SELECT 40 ORDER BY home DESC
--> home:int
--> {40} {30} {20}
SELECT id, id FROM pets WHERE id = 1 UNION ALL SELECT 7, 8
--> id:int,id:int
--> {1, 1} {7, 8}
SELECT struct(1 AS a) AS s UNION ALL SELECT struct(2 AS b)
--> s:struct<a:int>
--> {{1}} {{2}}
SELECT 1 UNION SELECT 1, 2
--> error NUM_COLUMNS_MISMATCH
SELECT 1 UNION SELECT array(1)
--> error INCOMPATIBLE_COLUMN_TYPE
SELECT map(1, 1) UNION SELECT map(1, 1)
--> error UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE
SELECT id FROM pets UNION ALL SELECT home FROM homes ORDER BY pets.id
--> id:int
--> {1} {2} {3} {4} {10} {20} {30}
-- CTEs
WITH pets AS (SELECT id + 10 AS id FROM pets), next(n) AS (SELECT max(id) FROM pets) SELECT * FROM next
--> n:int
--> {14}
WITH c AS (SELECT 1 AS n) SELECT * FROM (WITH c AS (SELECT n + 1 AS n FROM c) SELECT * FROM c), c
--> n:int,n:int
--> {2, 1}
WITH c AS (SELECT rand() AS r FROM range(5)) SELECT count(*) FROM c a JOIN c b ON a.r = b.r
--> count(1):bigint
--> {5}
WITH c AS (SELECT kind, count(*) n FROM pets GROUP BY kind) SELECT kind FROM c WHERE n = (SELECT max(n) FROM c)
--> kind:string
--> {cat}
SELECT id, (WITH c AS (SELECT city FROM homes h WHERE h.home = p.home) SELECT max(city) FROM c) AS city FROM pets p
--> id:int,city:string
--> {1, Oslo} {2, Oslo} {3, Rome} {4, null}
WITH a AS (SELECT * FROM b), b AS (SELECT 1) SELECT * FROM a
--> error TABLE_OR_VIEW_NOT_FOUND
WITH c(x, y) AS (SELECT 1) SELECT * FROM c
--> error ASSIGNMENT_ARITY_MISMATCH
-- Recursion
WITH RECURSIVE f(n, product) AS (SELECT 1, 1L UNION ALL SELECT n + 1, product * (n + 1) FROM f WHERE n < 5) SELECT max(product) FROM f
--> max(product):bigint
--> {120}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT 2 UNION ALL SELECT n + 2 FROM r WHERE n < 3) SELECT * FROM r
--> n:int
--> {1} {2} {3} {4}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r) SELECT * FROM r LIMIT 3
--> n:int
--> {1} {2} {3}
WITH RECURSIVE r(n) MAX RECURSION LEVEL 3 AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 9) SELECT * FROM r
--> error RECURSION_LEVEL_LIMIT_EXCEEDED
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 2) SELECT * FROM r a, r b
--> n:int,n:int
--> {1, 1} {1, 2} {2, 1} {2, 2}
WITH RECURSIVE a(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM a WHERE n < 2), b(m) AS (SELECT n FROM a UNION ALL SELECT m * 10 FROM b WHERE m < 10) SELECT * FROM b
--> m:int
--> {10} {1} {20} {2}
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL (WITH s AS (SELECT n + 1 AS m FROM r) SELECT DISTINCT m FROM s, homes WHERE m < 3)) SELECT * FROM r
--> n:int
--> {1} {2}
WITH RECURSIVE plain(n) AS (SELECT 1 UNION SELECT 1) SELECT * FROM plain
--> n:int
--> {1}
WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n + 1 FROM r WHERE n < 3) SELECT * FROM r
--> error UNION_NOT_SUPPORTED_IN_RECURSIVE_CTE
WITH RECURSIVE r(n) AS (SELECT n FROM r UNION ALL SELECT 1) SELECT * FROM r
--> error INVALID_RECURSIVE_CTE
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT max(n) FROM r) SELECT * FROM r
--> error INVALID_RECURSIVE_REFERENCE.PLACE
WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n FROM homes LEFT JOIN r ON n = home) SELECT * FROM r
--> error INVALID_RECURSIVE_REFERENCE.PLACE
-- PIVOT and UNPIVOT
SELECT * FROM (SELECT kind, home FROM pets) PIVOT (count(*) FOR kind IN ('cat', 'dog' AS hound, NULL))
--> home:int,cat:bigint,hound:bigint,null:bigint
--> {10, 1, 1, null} {20, 1, null, null} {null, null, null, 1}
SELECT * FROM (SELECT kind, name, id FROM pets) PIVOT (count(id) AS n, max(name) FOR kind IN ('cat', 'eel'))
--> cat_n:bigint,cat_max(name):string,eel_n:bigint,eel_max(name):string
--> {2, Tom, 0, null}
SELECT * FROM (SELECT kind, home, kilos FROM pets) PIVOT (sum(kilos) + 1 FOR (kind, home) IN (('cat', 10) AS a, ('dog', 10)))
--> a:bigint,{dog, 10}:bigint
--> {5, 31}
SELECT p.`10` FROM (SELECT home, id FROM pets) PIVOT (collect_list(id) FILTER (WHERE id > 1) FOR home IN (10)) p
--> 10:array<int>
--> {[2]}
SELECT * FROM pets PIVOT (sum(id) FOR kind IN (name))
--> error NON_LITERAL_PIVOT_VALUES
SELECT * FROM pets PIVOT (sum(id) FOR home IN (array(1)))
--> error PIVOT_VALUE_DATA_TYPE_MISMATCH
SELECT * FROM (SELECT name, kilos, home FROM pets WHERE id > 2) UNPIVOT (amount FOR what IN (kilos AS weight, home))
--> name:string,what:string,amount:int
--> {Kit, home, 20} {Kit, weight, 3}
SELECT * FROM (SELECT 1 AS a, CAST(NULL AS DOUBLE) AS b) UNPIVOT INCLUDE NULLS (v FOR k IN (a, b))
--> k:string,v:double
--> {a, 1.0} {b, null}
SELECT * FROM (SELECT 1 a, 'x' b, 2 c, NULL d) UNPIVOT ((n, t) FOR k IN ((a, b), (c, d) AS second))
--> k:string,n:int,t:string
--> {a_b, 1, x} {second, 2, null}
SELECT * FROM pets UNPIVOT (v FOR k IN (id, name))
--> error UNPIVOT_VALUE_DATA_TYPE_MISMATCH
SELECT * FROM pets UNPIVOT ((v, w) FOR k IN ((id, kilos, home)))
--> error UNPIVOT_VALUE_SIZE_MISMATCH
-- Pipes
FROM pets |> WHERE kilos < 10 |> EXTEND kilos * 2 AS twice, twice + 1 AS more |> SELECT pets.name, more
--> name:string,more:int
--> {Kit, 7} {Tom, 9}
FROM homes |> SET home = home + 1, city = upper(city) |> LIMIT 5 |> WHERE home = 11
--> home:int,city:string
--> {11, OSLO}
FROM homes h |> SET home = home + 1 |> SELECT home, h.home
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
FROM homes h |> DROP city |> SELECT *, h.city
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
FROM bags |> DROP list, dict, items, box.inner
--> id:int,box:struct<w:int>
--> {1, {2}} {2, {null}}
FROM pets |> AGGREGATE count(*) AS n, max(id) GROUP BY upper(kind) AS k |> WHERE n > 1
--> k:string,n:bigint,max(id):int
--> {CAT, 2, 3}
FROM homes |> AGGREGATE count(*) GROUP BY 2
--> city:string,count(1):bigint
--> {Bern, 1} {Oslo, 1} {Rome, 1}
FROM pets |> AS p |> JOIN homes USING (home) |> SELECT p.id, city |> UNION ALL (SELECT 9, 'Riga') |> ORDER BY id DESC
--> id:int,city:string
--> {9, Riga} {3, Rome} {2, Oslo} {1, Oslo}
FROM pets |> SELECT name |> WHERE id = 1
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
FROM pets |> EXTEND max(id)
--> error PIPE_OPERATOR_CONTAINS_AGGREGATE_FUNCTION
FROM pets |> AGGREGATE id GROUP BY kind
--> error PIPE_OPERATOR_AGGREGATE_EXPRESSION_CONTAINS_NO_AGGREGATE_FUNCTION
FROM pets |> SET nope = 1
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
