SELECT * FROM homes JOIN pets USING (home) WHERE id = 1
--> home:int,city:string,id:int,name:string,kind:string,kilos:int
--> {10, Oslo, 1, Rex, dog, 30}
SELECT home, p.home, h.home FROM pets p FULL JOIN homes h USING (home)
--> home:int,home:int,home:int
--> {10, 10, 10} {10, 10, 10} {20, 20, 20} {30, null, 30} {null, null, null}
SELECT h.*, p.home FROM pets p RIGHT JOIN homes h USING (home) WHERE id IS NULL
--> home:int,city:string,home:int
--> {30, Bern, null}
SELECT p.* FROM pets p NATURAL FULL JOIN homes h WHERE id = 3
--> home:int,id:int,name:string,kind:string,kilos:int
--> {20, 3, Kit, cat, 3}
SELECT city FROM pets p LEFT JOIN homes h USING (home) ORDER BY h.home, p.id
--> city:string
--> {null} {Oslo} {Oslo} {Rome}
SELECT * FROM homes NATURAL JOIN (SELECT 1 AS other)
--> home:int,city:string,other:int
--> {10, Oslo, 1} {20, Rome, 1} {30, Bern, 1}
SELECT * FROM homes SEMI JOIN pets USING (home)
--> home:int,city:string
--> {10, Oslo} {20, Rome}
SELECT * FROM (SELECT city, home FROM homes) ANTI JOIN pets USING (home)
--> home:int,city:string
--> {30, Bern}
SELECT id FROM homes LEFT SEMI JOIN pets USING (home)
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
SELECT * FROM (SELECT 1 AS k) FULL JOIN (SELECT 2.5 AS k) USING (k)
--> k:decimal(11,1)
--> {1.0} {2.5}
SELECT a.k, b.k, c.k, k FROM (SELECT 1 k) a FULL JOIN (SELECT 2 k) b USING (k) FULL JOIN (SELECT 2 k) c USING (k)
--> k:int,k:int,k:int,k:int
--> {1, null, null, 1} {null, 2, 2, 2}
SELECT h.home FROM (SELECT * FROM pets p JOIN homes h USING (home))
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
SELECT * FROM pets JOIN homes USING (city)
--> error UNRESOLVED_USING_COLUMN_FOR_JOIN
SELECT j.home FROM (pets JOIN homes USING (home)) AS j
--> home:int
--> {10} {10} {20}
SELECT a.id, b.id FROM pets a JOIN pets b ON a.kilos < b.kilos
--> id:int,id:int
--> {2, 1} {3, 1} {3, 2}
SELECT * FROM pets JOIN homes ON 1
--> error JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE
SELECT * FROM pets JOIN homes ON count(*) > 1
--> error UNSUPPORTED_EXPR_FOR_OPERATOR
-- Lateral joins and generators
SELECT id, twice FROM pets, LATERAL (SELECT id * 2 AS twice) WHERE id < 3
--> id:int,twice:int
--> {1, 2} {2, 4}
SELECT city, name FROM homes h LEFT JOIN LATERAL (SELECT name FROM pets p WHERE p.home = h.home ORDER BY kilos LIMIT 1) ON true
--> city:string,name:string
--> {Bern, null} {Oslo, Tom} {Rome, Kit}
SELECT s.* FROM homes h, LATERAL (SELECT h.*) s WHERE s.home = 10
--> home:int,city:string
--> {10, Oslo}
SELECT * FROM homes, (SELECT city)
--> error UNRESOLVED_COLUMN.WITHOUT_SUGGESTION
SELECT id, col FROM bags, LATERAL explode(list)
--> id:int,col:int
--> {1, 5} {1, 6}
SELECT id, v FROM bags LEFT JOIN LATERAL explode(list) e(v) ON v > 5
--> id:int,v:int
--> {1, 6} {2, null}
SELECT id, e.key, value, x FROM bags LATERAL VIEW OUTER explode(dict) e LATERAL VIEW OUTER explode(list) f AS x
--> id:int,key:string,value:int,x:int
--> {1, x, 1, 5} {1, x, 1, 6} {2, null, null, null}
SELECT id FROM bags LATERAL VIEW abs(id) e
--> error UNSUPPORTED_GENERATOR.NOT_GENERATOR
SELECT id, explode_outer(list) AS x, x + 1 AS y FROM bags
--> id:int,x:int,y:int
--> {1, 5, 6} {1, 6, 7} {2, null, null}
SELECT inline(items), explode(dict) AS (k, v) FROM bags
--> n:string,v:int,k:string,v:int
--> {a, 1, x, 1}
SELECT explode(array(min(id), max(id))), count(*) FROM pets
--> col:int,count(1):bigint
--> {1, 4} {4, 4}
SELECT explode(list), count(*) OVER () AS n FROM bags
--> col:int,n:bigint
--> {5, 2} {6, 2}
SELECT explode(list) AS x FROM bags ORDER BY x DESC, id
--> x:int
--> {6} {5}
SELECT explode(list) + 1 FROM bags
--> error UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS
SELECT explode(dict) AS k FROM bags
--> error UDTF_ALIAS_NUMBER_MISMATCH
SELECT id FROM bags WHERE explode(list) = 1
--> error UNSUPPORTED_GENERATOR.OUTSIDE_SELECT
SELECT id AS (a, b) FROM bags
--> error MULTI_ALIAS_WITHOUT_GENERATOR
-- Table functions and VALUES
SELECT * FROM range(7, 1, -3) AS r(n)
--> n:bigint
--> {4} {7}
SELECT * FROM range(1, 2, 0)
--> error FAILED_FUNCTION_CALL
SELECT * FROM explode(collection => array(1, 2)) AS e(x)
--> x:int
--> {1} {2}
SELECT * FROM stack(2, 'a', 1, 'b')
--> col0:string,col1:int
--> {a, 1} {b, null}
SELECT * FROM explode(array(1)) AS e(x, y)
--> error NUM_TABLE_VALUE_ALIASES_MISMATCH
SELECT * FROM abs(1)
--> error NOT_A_TABLE_FUNCTION
SELECT * FROM explod(array(1))
--> error UNRESOLVABLE_TABLE_VALUED_FUNCTION
VALUES (1, NULL), (2.5, 'a')
--> col1:decimal(11,1),col2:string
--> {1.0, null} {2.5, a}
VALUES (1), (2F)
--> col1:float
--> {1.0} {2.0}
VALUES (1), ('a')
--> error INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE
VALUES (1), (2, 3)
--> error INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH
VALUES (rand())
--> error INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE
-- Subqueries
SELECT id FROM pets WHERE (home, 'Oslo') IN (SELECT * FROM homes)
--> id:int
--> {1} {2}
SELECT id FROM pets WHERE home IN (SELECT * FROM homes)
--> error DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH
SELECT id FROM pets WHERE home IN (SELECT array(1))
--> error DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH
SELECT (SELECT * FROM homes)
--> error INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN
SELECT id FROM pets WHERE (SELECT max(home) FROM homes h WHERE h.home < pets.home) BETWEEN 5 AND 15
--> id:int
--> {3}
SELECT (SELECT (SELECT id)) FROM pets
--> error UNRESOLVED_COLUMN.WITHOUT_SUGGESTION
SELECT (SELECT max(id + h.home) FROM homes h) FROM pets
--> error UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES
