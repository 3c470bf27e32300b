-- Keys
SELECT upper(kind), count(*) FROM pets GROUP BY kind
--> upper(kind):string,count(1):bigint
--> {CAT, 2} {DOG, 1} {null, 1}
SELECT 1 + id % 2, max(name) FROM pets GROUP BY id % 2 + 1
--> (1 + (id % 2)):int,max(name):string
--> {1, Tom} {2, Rex}
SELECT (id + home) + 1 FROM pets GROUP BY id + (home + 1)
--> ((id + home) + 1):int
--> {12} {13} {24} {null}
SELECT round(kilos / 7, 1), 1 FROM pets GROUP BY kilos, 2
--> round((kilos / 7), 1):double,1:int
--> {0.4, 1} {0.6, 1} {4.3, 1} {null, 1}
SELECT kind AS k, count(*) FROM pets GROUP BY k
--> k:string,count(1):bigint
--> {cat, 2} {dog, 1} {null, 1}
SELECT kind AS id, count(*) FROM pets GROUP BY id
--> error MISSING_AGGREGATION
SELECT kind, home, count(*) FROM pets GROUP BY 2, 1
--> kind:string,home:int,count(1):bigint
--> {cat, 10, 1} {cat, 20, 1} {dog, 10, 1} {null, null, 1}
SELECT kind, count(*) FROM pets GROUP BY 2
--> error GROUP_BY_POS_AGGREGATE
SELECT kind FROM pets GROUP BY 0
--> error GROUP_BY_POS_OUT_OF_RANGE
SELECT * FROM homes GROUP BY 1, 2
--> error STAR_GROUP_BY_POS
SELECT * FROM homes GROUP BY home, city
--> home:int,city:string
--> {10, Oslo} {20, Rome} {30, Bern}
SELECT box.w, count(*) FROM bags GROUP BY box
--> w:int,count(1):bigint
--> {2, 1} {null, 1}
SELECT dict, list, count(*) FROM bags GROUP BY dict, list
--> dict:map<string,int>,list:array<int>,count(1):bigint
--> {{x -> 1}, [5, 6], 1} {{}, [], 1}
SELECT transform(list, x -> x + 1) AS a FROM bags GROUP BY transform(list, y -> y + 1)
--> a:array<int>
--> {[6, 7]} {[]}
SELECT (SELECT max(city) FROM homes h WHERE h.home = p.home) AS c, count(*) FROM pets p GROUP BY (SELECT max(city) FROM homes h WHERE h.home = p.home)
--> c:string,count(1):bigint
--> {Oslo, 2} {Rome, 1} {null, 1}
SELECT (SELECT max(city) FROM homes h WHERE h.home = p.home) AS c, count(*) FROM pets p GROUP BY c
--> c:string,count(1):bigint
--> {Oslo, 2} {Rome, 1} {null, 1}
SELECT (SELECT max(city) FROM homes h WHERE h.home = p.home) FROM pets p GROUP BY kind
--> error SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION
SELECT count(*) FROM pets WHERE id > 9 GROUP BY 'all'
--> count(1):bigint
-->
SELECT name, count(*) FROM pets GROUP BY kind
--> error MISSING_AGGREGATION
SELECT name, count(*) FROM pets
--> error MISSING_GROUP_BY
SELECT max(count(*)) FROM pets
--> error NESTED_AGGREGATE_FUNCTION
SELECT 1 FROM pets GROUP BY count(*)
--> error GROUP_BY_AGGREGATE
SELECT id FROM pets WHERE max(id) > 1
--> error INVALID_WHERE_CONDITION
SELECT sum(rand()) FROM pets
--> error AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION
SELECT upper(DISTINCT name) FROM pets
--> error INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX
SELECT sum(id) FILTER (WHERE 1) FROM pets
--> error INVALID_AGGREGATE_FILTER.NOT_BOOLEAN
-- GROUP BY ALL
SELECT kind, home / 10 AS h, sum(kilos) + 1 FROM pets GROUP BY ALL
--> kind:string,h:double,(sum(kilos) + 1):bigint
--> {cat, 1.0, 5} {cat, 2.0, 4} {dog, 1.0, 31} {null, null, null}
SELECT count(*) FROM pets WHERE id > 9 GROUP BY ALL
--> count(1):bigint
--> {0}
SELECT *, count(*) FROM homes GROUP BY ALL
--> home:int,city:string,count(1):bigint
--> {10, Oslo, 1} {20, Rome, 1} {30, Bern, 1}
SELECT id + count(*) FROM pets GROUP BY ALL
--> error UNRESOLVED_ALL_IN_GROUP_BY
SELECT kind, id + count(*) FROM pets GROUP BY ALL
--> error MISSING_AGGREGATION
SELECT count(*) FROM VALUES (1), (1), (2) AS v(all) GROUP BY all
--> count(1):bigint
--> {1} {2}
SELECT kind, rank() OVER (ORDER BY kind) AS r FROM pets GROUP BY ALL
--> error UNSUPPORTED_EXPR_FOR_OPERATOR
-- HAVING
SELECT kind FROM pets GROUP BY kind HAVING sum(kilos) > 10
--> kind:string
--> {dog}
SELECT kind, count(*) AS n FROM pets GROUP BY kind HAVING n > 1
--> kind:string,n:bigint
--> {cat, 2}
SELECT sum(id) AS home FROM pets GROUP BY home HAVING home > 5
--> home:bigint
--> {3} {3}
SELECT id % 2 AS id FROM pets GROUP BY id % 2 HAVING id = 0
--> id:int
--> {0}
SELECT 'some' FROM pets HAVING count(*) > 3
--> some:string
--> {some}
SELECT kind FROM pets GROUP BY kind HAVING id > 1
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
SELECT kind FROM pets GROUP BY kind HAVING EXISTS (SELECT 1 FROM homes WHERE homes.home = max(pets.home) + 10 AND city = 'Bern')
--> kind:string
--> {cat}
SELECT home FROM pets p GROUP BY home HAVING count(*) > (SELECT count(*) FROM homes h WHERE h.home = p.home)
--> home:int
--> {10} {null}
-- Grouping sets
SELECT kind, home, sum(home), grouping(kind), grouping_id() FROM pets WHERE id < 4 GROUP BY ROLLUP (kind, home)
--> kind:string,home:int,sum(home):bigint,grouping(kind):tinyint,grouping_id():bigint
--> {cat, 10, 10, 0, 0} {cat, 20, 20, 0, 0} {cat, null, 30, 0, 1} {dog, 10, 10, 0, 0} {dog, null, 10, 0, 1} {null, null, 40, 1, 3}
SELECT kind, home, count(*), grouping__id FROM pets WHERE id < 3 GROUP BY kind, home WITH CUBE
--> kind:string,home:int,count(1):bigint,grouping__id:bigint
--> {cat, 10, 1, 0} {cat, null, 1, 1} {dog, 10, 1, 0} {dog, null, 1, 1} {null, 10, 2, 2} {null, null, 2, 3}
SELECT kind, count(*) FROM pets GROUP BY GROUPING SETS (kind, kind, ())
--> kind:string,count(1):bigint
--> {cat, 2} {cat, 2} {dog, 1} {dog, 1} {null, 1} {null, 1} {null, 4}
SELECT home, kind, count(DISTINCT id) FROM pets WHERE id < 4 GROUP BY home, ROLLUP (kind)
--> home:int,kind:string,count(DISTINCT id):bigint
--> {10, cat, 1} {10, dog, 1} {10, null, 2} {20, cat, 1} {20, null, 1}
SELECT kind, count(*) FROM pets GROUP BY ROLLUP (1) ORDER BY grouping(kind) DESC, kind
--> kind:string,count(1):bigint
--> {null, 4} {null, 1} {cat, 2} {dog, 1}
SELECT kind, count(*) FROM pets GROUP BY ROLLUP (kind) HAVING max(id) > 0 ORDER BY grouping_id(), kind
--> kind:string,count(1):bigint
--> {null, 1} {cat, 2} {dog, 1} {null, 4}
SELECT kind, rank() OVER (PARTITION BY grouping(kind) ORDER BY count(*) DESC) AS r FROM pets GROUP BY ROLLUP (kind)
--> kind:string,r:int
--> {cat, 1} {dog, 2} {null, 1} {null, 2}
SELECT 1 AS one, count(*) FROM pets GROUP BY ROLLUP (one)
--> one:int,count(1):bigint
--> {1, 4} {null, 4}
SELECT count(*) FROM pets WHERE id > 9 GROUP BY ROLLUP (kind)
--> count(1):bigint
-->
SELECT count(*) FROM pets WHERE id > 9 GROUP BY GROUPING SETS (())
--> count(1):bigint
--> {0}
SELECT kind, grouping(kind) FROM pets GROUP BY kind
--> error UNSUPPORTED_GROUPING_EXPRESSION
SELECT grouping(id) FROM pets GROUP BY CUBE (kind)
--> error GROUPING_COLUMN_MISMATCH
SELECT grouping_id(home, kind) FROM pets GROUP BY CUBE (kind, home)
--> error GROUPING_ID_COLUMN_MISMATCH
-- Time windows
SELECT window.start, count(*) FROM visits GROUP BY window(time, '10 minutes')
--> start:timestamp,count(1):bigint
--> {2024-03-01 10:00:00, 3} {2024-03-01 10:20:00, 1}
SELECT window(time, '20 minutes', '10 minutes', '1 minute').end AS e, count(*) FROM visits WHERE who = 'b' GROUP BY window(time, '20 minutes', '10 minutes', '1 minute')
--> e:timestamp,count(1):bigint
--> {2024-03-01 10:11:00, 1} {2024-03-01 10:21:00, 1}
SELECT window_time(window) FROM (SELECT window(time, '1 hour') FROM visits WHERE who = 'b')
--> window_time(window):timestamp
--> {2024-03-01 10:59:59.999999}
SELECT who, session_window, count(*) FROM visits GROUP BY who, session_window(time, '5 minutes')
--> who:string,session_window:struct<start:timestamp,end:timestamp>,count(1):bigint
--> {a, {2024-03-01 10:00:00, 2024-03-01 10:10:00}, 2} {a, {2024-03-01 10:21:00, 2024-03-01 10:26:00}, 1} {b, {2024-03-01 10:08:00, 2024-03-01 10:13:00}, 1}
SELECT window(time, '1 minute', '2 minutes') FROM visits
--> error DATATYPE_MISMATCH.PARAMETER_CONSTRAINT_VIOLATION
