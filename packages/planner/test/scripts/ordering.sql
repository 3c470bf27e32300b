SELECT name FROM pets ORDER BY kilos DESC NULLS FIRST
--> name:string
--> {Bo} {Rex} {Tom} {Kit}
SELECT -id AS id FROM pets ORDER BY id
--> id:int
--> {-4} {-3} {-2} {-1}
SELECT -id AS id FROM pets ORDER BY pets.id
--> id:int
--> {-1} {-2} {-3} {-4}
SELECT -id AS n FROM pets ORDER BY n * id
--> n:int
--> {-4} {-3} {-2} {-1}
SELECT kind, name FROM pets ORDER BY 1 DESC, 2
--> kind:string,name:string
--> {dog, Rex} {cat, Kit} {cat, Tom} {null, Bo}
SELECT kind, name FROM pets ORDER BY ALL DESC
--> kind:string,name:string
--> {dog, Rex} {cat, Tom} {cat, Kit} {null, Bo}
SELECT name FROM pets ORDER BY 2
--> error ORDER_BY_POS_OUT_OF_RANGE
SELECT dict FROM bags ORDER BY dict
--> error DATATYPE_MISMATCH.INVALID_ORDERING_TYPE
SELECT 'x' AS box, id FROM bags ORDER BY box.w
--> box:string,id:int
--> {x, 2} {x, 1}
SELECT name FROM pets ORDER BY rank() OVER (ORDER BY id DESC)
--> error UNSUPPORTED_EXPR_FOR_OPERATOR
SELECT kind FROM pets GROUP BY kind ORDER BY sum(kilos) DESC
--> kind:string
--> {dog} {cat} {null}
SELECT count(*) FROM pets GROUP BY id % 3 ORDER BY id % 3
--> count(1):bigint
--> {1} {2} {1}
SELECT kind, sum(id) FROM pets GROUP BY kind HAVING sum(id) > 1 ORDER BY min(name)
--> kind:string,sum(id):bigint
--> {null, 4} {cat, 5}
SELECT kind FROM pets GROUP BY kind HAVING sum(id) > 1 ORDER BY min(name)
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
SELECT kind FROM pets GROUP BY kind ORDER BY id
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
SELECT name FROM pets ORDER BY max(id)
--> error UNSUPPORTED_EXPR_FOR_OPERATOR
SELECT DISTINCT kind FROM pets ORDER BY pets.kind
--> kind:string
--> {null} {cat} {dog}
SELECT DISTINCT kind FROM pets ORDER BY id
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
SELECT DISTINCT dict FROM bags
--> error UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE
SELECT name FROM (SELECT name FROM pets) ORDER BY id
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
(SELECT name FROM pets ORDER BY id LIMIT 3) ORDER BY kilos
--> name:string
--> {Kit} {Tom} {Rex}
SELECT id FROM pets ORDER BY id LIMIT 1 + 1 OFFSET 1
--> id:int
--> {2} {3}
SELECT id FROM pets ORDER BY id LIMIT ALL OFFSET 3
--> id:int
--> {4}
SELECT id FROM pets LIMIT -1
--> error INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE
SELECT id FROM pets LIMIT id
--> error INVALID_LIMIT_LIKE_EXPRESSION.IS_UNFOLDABLE
SELECT id FROM pets LIMIT '1'
--> error INVALID_LIMIT_LIKE_EXPRESSION.DATA_TYPE
SELECT id FROM pets OFFSET CAST(NULL AS INT)
--> error INVALID_LIMIT_LIKE_EXPRESSION.IS_NULL
SELECT id FROM pets DISTRIBUTE BY kind SORT BY kilos
--> id:int
--> {1} {2} {3} {4}
SELECT id FROM pets CLUSTER BY id
--> id:int
--> {1} {2} {3} {4}
SELECT /*+ REPARTITION(3, id), COALESCE(2), REBALANCE, UNHEARD_OF(1) */ id FROM pets
--> id:int
--> {1} {2} {3} {4}
SELECT /*+ BROADCAST(h), MERGE(pets) */ name, city FROM pets JOIN homes h USING (home)
--> name:string,city:string
--> {Kit, Rome} {Rex, Oslo} {Tom, Oslo}
SELECT count(*) FROM pets TABLESAMPLE (100 PERCENT)
--> count(1):bigint
--> {4}
SELECT count(*) FROM pets TABLESAMPLE (0 PERCENT) REPEATABLE (3)
--> count(1):bigint
--> {0}
SELECT count(*) FROM pets TABLESAMPLE (3 ROWS)
--> count(1):bigint
--> {3}
SELECT count(*) BETWEEN 2200 AND 2800 AS fair FROM (SELECT * FROM range(10000)) TABLESAMPLE (BUCKET 1 OUT OF 4)
--> fair:boolean
--> {true}
