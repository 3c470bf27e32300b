SELECT id, sum(id) OVER (ORDER BY kind), sum(id) OVER (PARTITION BY kind) FROM pets
--> id:int,sum(id) OVER (ORDER BY kind ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW):bigint,sum(id) OVER (PARTITION BY kind ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING):bigint
--> {1, 10, 1} {2, 9, 5} {3, 9, 5} {4, 4, 4}
SELECT id, sum(id) OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 PRECEDING) AS s FROM pets
--> id:int,s:bigint
--> {1, null} {2, 1} {3, 3} {4, 5}
SELECT id, count(*) OVER (ORDER BY kilos DESC RANGE BETWEEN 1 PRECEDING AND CURRENT ROW) AS n FROM pets
--> id:int,n:bigint
--> {1, 1} {2, 1} {3, 2} {4, 1}
SELECT id, count(*) OVER (ORDER BY id * 0.5 RANGE 1 PRECEDING) FROM pets
--> id:int,count(1) OVER (ORDER BY (id * 0.5) ASC NULLS FIRST RANGE BETWEEN (- 1) FOLLOWING AND CURRENT ROW):bigint
--> {1, 1} {2, 2} {3, 3} {4, 3}
SELECT minute(time) AS m, count(*) OVER (ORDER BY time RANGE BETWEEN INTERVAL 5 MINUTES PRECEDING AND INTERVAL 3 MINUTES FOLLOWING) AS n FROM visits
--> m:int,n:bigint
--> {0, 1} {21, 1} {5, 3} {8, 2} {null, 1}
SELECT id, count(*) OVER (ORDER BY DATE '2024-01-31' + id * 15 RANGE BETWEEN INTERVAL 1 MONTH PRECEDING AND CURRENT ROW) AS n, count(*) OVER (ORDER BY DATE '2024-01-31' + id RANGE 1 PRECEDING) AS m FROM pets
--> id:int,n:bigint,m:bigint
--> {1, 1, 1} {2, 2, 2} {3, 2, 2} {4, 3, 2}
SELECT id, lag(name, 2, '-') OVER w, ntile(2) OVER w, nth_value(kind, 2) IGNORE NULLS OVER w FROM pets WINDOW w AS (ORDER BY id)
--> id:int,lag(name, 2, -) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN -2 FOLLOWING AND -2 FOLLOWING):string,ntile(2) OVER (ORDER BY id ASC NULLS FIRST ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW):int,nth_value(kind, 2) ignore nulls OVER (ORDER BY id ASC NULLS FIRST RANGE BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW):string
--> {1, -, 1, null} {2, -, 1, cat} {3, Rex, 2, cat} {4, Tom, 2, cat}
SELECT id, max(id) FILTER (WHERE kind = 'cat') OVER (ORDER BY id) AS m FROM pets
--> id:int,m:int
--> {1, null} {2, 2} {3, 3} {4, 3}
SELECT kind, sum(sum(id)) OVER (ORDER BY kind) AS running FROM pets GROUP BY kind HAVING count(*) = 1
--> kind:string,running:bigint
--> {dog, 5} {null, 4}
SELECT sum(rank() OVER (ORDER BY id)) OVER () AS s FROM pets
--> s:bigint
--> {10} {10} {10} {10}
SELECT DISTINCT count(*) OVER (PARTITION BY kind) AS n FROM pets
--> n:bigint
--> {1} {2}
SELECT rank() OVER () FROM pets
--> error WINDOW_FUNCTION_FRAME_NOT_ORDERED
SELECT rank() FROM pets
--> error WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE
SELECT upper(name) OVER () FROM pets
--> error UNSUPPORTED_EXPR_FOR_WINDOW
SELECT count(DISTINCT id) OVER () FROM pets
--> error DISTINCT_WINDOW_FUNCTION_UNSUPPORTED
SELECT sum(id) OVER (RANGE 1 PRECEDING) FROM pets
--> error DATATYPE_MISMATCH.RANGE_FRAME_WITHOUT_ORDER
SELECT sum(id) OVER (ORDER BY id, name RANGE 1 PRECEDING) FROM pets
--> error DATATYPE_MISMATCH.RANGE_FRAME_MULTI_ORDER
SELECT sum(id) OVER (ORDER BY name RANGE 1 PRECEDING) FROM pets
--> error DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_UNACCEPTED_TYPE
SELECT count(*) OVER (ORDER BY time RANGE 1 PRECEDING) FROM visits
--> error DATATYPE_MISMATCH.RANGE_FRAME_INVALID_TYPE
SELECT sum(id) OVER (ORDER BY id ROWS BETWEEN 2 FOLLOWING AND 1 FOLLOWING) FROM pets
--> error DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_WRONG_COMPARISON
SELECT sum(id) OVER (ORDER BY id ROWS id PRECEDING) FROM pets
--> error INVALID_SQL_SYNTAX.INVALID_WINDOW_FRAME_BOUND
SELECT sum(id) OVER () FROM pets GROUP BY kind
--> error MISSING_AGGREGATION
SELECT id FROM pets WHERE rank() OVER (ORDER BY id) = 1
--> error WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE
-- QUALIFY
SELECT name FROM pets QUALIFY row_number() OVER (PARTITION BY kind ORDER BY kilos) = 1
--> name:string
--> {Bo} {Kit} {Rex}
SELECT name, count(*) OVER () AS n, rank() OVER (ORDER BY id) AS r FROM pets QUALIFY r > 2 AND id < 4
--> name:string,n:bigint,r:int
--> {Kit, 4, 3}
SELECT kind, count(*) AS n FROM pets GROUP BY kind QUALIFY rank() OVER (ORDER BY n DESC) = 1
--> kind:string,n:bigint
--> {cat, 2}
SELECT DISTINCT kind FROM pets QUALIFY rank() OVER (ORDER BY id) IN (2, 3)
--> kind:string
--> {cat}
SELECT name FROM pets QUALIFY rank() OVER (ORDER BY id) < 3 ORDER BY kilos
--> name:string
--> {Tom} {Rex}
SELECT -id AS id FROM pets QUALIFY row_number() OVER (ORDER BY id) = 1
--> id:int
--> {-1}
SELECT kind, count(*) AS n FROM pets GROUP BY kind HAVING n < 2 QUALIFY row_number() OVER (ORDER BY kind DESC) = 1
--> kind:string,n:bigint
--> {dog, 1}
SELECT kind, rank() OVER (ORDER BY kind) AS r FROM pets GROUP BY kind QUALIFY count(*) > 1
--> error QUALIFY_AGGREGATE_NOT_ALLOWED
SELECT name FROM pets QUALIFY id = 1
--> error QUALIFY_REQUIRES_WINDOW_FUNCTION
