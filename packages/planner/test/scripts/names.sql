-- Columns, qualifiers and fields
SELECT NAME, Pets.Kind FROM pets WHERE id = 1
--> NAME:string,Kind:string
--> {Rex, dog}
SELECT nmae FROM pets
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
SELECT pets.id FROM pets p
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
SELECT home FROM pets, homes
--> error AMBIGUOUS_REFERENCE
SELECT id FROM (SELECT id, id FROM pets WHERE id = 1)
--> id:int
--> {1}
WITH twice AS (SELECT id, id FROM pets WHERE id = 1) SELECT id FROM twice
--> id:int
--> {1}
SELECT box.w, box.inner.p + 1, bags.box.inner, items.n, dict.x, box['w'], items[0].v FROM bags WHERE id = 1
--> w:int,(box.inner.p + 1):int,inner:struct<p:int,q:int>,n:array<string>,x:int,box.w:int,items[0].v:int
--> {2, 4, {3, 4}, [a], 1, 2, 1}
SELECT box.w FROM (SELECT 7 AS w, named_struct('w', 8) AS box) box
--> w:int
--> {7}
SELECT box.nope FROM bags
--> error FIELD_NOT_FOUND
SELECT id.x FROM bags
--> error INVALID_EXTRACT_BASE_FIELD_TYPE
SELECT box[id] FROM bags
--> error INVALID_EXTRACT_FIELD_TYPE
SELECT named_struct('a', 1, 'A', 2).a
--> error AMBIGUOUS_REFERENCE_TO_FIELDS
SELECT current_date FROM VALUES (5) AS v(current_date)
--> current_date:int
--> {5}
SELECT `a.b`, `__proto__` FROM VALUES (1, 2) AS v(`a.b`, `__proto__`)
--> a.b:int,__proto__:int
--> {1, 2}
SELECT * FROM pets AS p(a, b)
--> error ASSIGNMENT_ARITY_MISMATCH
SELECT * FROM pest
--> error TABLE_OR_VIEW_NOT_FOUND
SELECT lenght(name) FROM pets
--> error UNRESOLVED_ROUTINE
-- Stars
SELECT box.*, box.inner.* FROM bags
--> w:int,inner:struct<p:int,q:int>,p:int,q:int
--> {2, {3, 4}, 3, 4} {null, null, null, null}
SELECT * EXCEPT (list, dict, items, box.inner.p) FROM bags
--> id:int,box:struct<w:int,inner:struct<q:int>>
--> {1, {2, {4}}} {2, {null, {null}}}
SELECT box.* EXCEPT (inner) FROM bags
--> w:int
--> {2} {null}
SELECT * EXCEPT (box, box.w) FROM bags
--> error EXCEPT_OVERLAPPING_COLUMNS
SELECT * EXCEPT (box.w, box.inner.p, box.inner.q, list, dict, items) FROM bags
--> id:int,box:struct<inner:struct<>>
--> {1, {{}}} {2, {{}}}
SELECT * EXCEPT (id.x) FROM bags
--> error INVALID_EXTRACT_BASE_FIELD_TYPE
SELECT * EXCEPT (h.home, kind, kilos) FROM pets p JOIN homes h ON p.home = h.home WHERE id = 1
--> id:int,name:string,home:int,city:string
--> {1, Rex, 10, Oslo}
SELECT * EXCEPT (home, city) FROM homes
--> 
--> {} {} {}
SELECT concat_ws('-', *), struct(homes.*) FROM homes WHERE home = 10
--> concat_ws(-, home, city):string,struct(home, city):struct<home:int,city:string>
--> {10-Oslo, {10, Oslo}}
SELECT home FROM homes WHERE 'Oslo' IN (*)
--> error CAST_INVALID_INPUT
SELECT home FROM homes WHERE coalesce(* EXCEPT (city)) = 20
--> home:int
--> {20}
SELECT count(*), count(DISTINCT *), count(pets.id, kind) FROM pets
--> count(1):bigint,count(DISTINCT id, name, kind, kilos, home):bigint,count(id, kind):bigint
--> {4, 3, 3}
SELECT nope.* FROM pets
--> error CANNOT_RESOLVE_STAR_EXPAND
SELECT *
--> 
--> {}
-- Lateral aliases
SELECT kilos * 2 AS twice, twice + 1 AS more, twice + more FROM pets WHERE id = 2
--> twice:int,more:int,(lateralAliasReference(twice) + lateralAliasReference(more)):int
--> {8, 9, 17}
SELECT id + 1 AS id, id + 1 AS next FROM pets WHERE id = 1
--> id:int,next:int
--> {2, 2}
SELECT named_struct('k', id) AS s, s.k + 1 AS t FROM pets WHERE id = 1
--> s:struct<k:int>,t:int
--> {{1}, 2}
SELECT 1 AS a, 2 AS a, a + 1
--> error AMBIGUOUS_LATERAL_COLUMN_ALIAS
SELECT b + 1 AS a, 1 AS b
--> error UNRESOLVED_COLUMN.WITHOUT_SUGGESTION
SELECT kind AS k, upper(k) AS u, sum(kilos) AS s, s * 2 AS d FROM pets GROUP BY kind HAVING d > 20
--> k:string,u:string,s:bigint,d:bigint
--> {dog, DOG, 30, 60}
SELECT kilos AS k, sum(k) FROM pets GROUP BY kilos
--> error UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_AGGREGATE_FUNC
SELECT rank() OVER (ORDER BY id) AS r, r * 10 AS t FROM pets
--> r:int,t:int
--> {1, 10} {2, 20} {3, 30} {4, 40}
SELECT id + 1 AS n, rank() OVER (ORDER BY n) FROM pets
--> error UNSUPPORTED_FEATURE.LATERAL_COLUMN_ALIAS_IN_WINDOW
SELECT count(*) FROM (SELECT rand() AS r, r AS same FROM range(20)) WHERE r = same
--> count(1):bigint
--> {20}
SELECT 2 AS n, transform(array(1, 2), x -> x * n) AS a
--> n:int,a:array<int>
--> {2, [2, 4]}
SELECT 1 AS a, (SELECT 5 AS a, a + 1 AS b |> SELECT b) AS c
--> a:int,c:int
--> {1, 6}
SELECT id AS n FROM pets WHERE n = 1
--> error UNRESOLVED_COLUMN.WITH_SUGGESTION
-- Lambdas
SELECT transform(list, id -> id + bags.id), filter(list, (x, i) -> i > 0) FROM bags WHERE id = 1
--> transform(list, lambdafunction((namedlambdavariable() + id), namedlambdavariable())):array<int>,filter(list, lambdafunction((namedlambdavariable() > 0), namedlambdavariable(), namedlambdavariable())):array<int>
--> {[6, 7], [6]}
SELECT transform(list, x -> transform(list, y -> x * y)) AS a, transform(items, x -> x.n) FROM bags WHERE id = 1
--> a:array<array<int>>,transform(items, lambdafunction(namedlambdavariable().n, namedlambdavariable())):array<string>
--> {[[25, 30], [30, 36]], [a]}
SELECT transform(array(1), (x, X) -> x)
--> error INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES
SELECT abs(x -> x)
--> error INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION
-- The names of columns without aliases
SELECT id + 1, -id, CAST(id AS STRING), CAST(id + 1 AS STRING), (id, name), id IN (1, 2), id BETWEEN 1 AND 2 FROM pets WHERE id = 1
--> (id + 1):int,(- id):int,id:string,CAST((id + 1) AS STRING):string,named_struct(id, id, name, name):struct<id:int,name:string>,(id IN (1, 2)):boolean,between(id, 1, 2):boolean
--> {2, -1, 1, 2, {1, Rex}, true, true}
SELECT CASE id WHEN 1 THEN 'a' ELSE 'b' END, id <> 1, kind IS NULL, name NOT LIKE 'R%', id IS DISTINCT FROM 2 FROM pets WHERE id = 1
--> CASE WHEN (id = 1) THEN a ELSE b END:string,(NOT (id = 1)):boolean,(kind IS NULL):boolean,(NOT name LIKE R%):boolean,(NOT (id <=> 2)):boolean
--> {a, false, false, false, true}
SELECT (SELECT max(home) FROM homes), EXISTS (SELECT 1 FROM homes h WHERE h.home = p.home), home IN (SELECT home FROM homes) FROM pets p WHERE id = 1
--> scalarsubquery():int,exists(home):boolean,(home IN (listquery())):boolean
--> {30, true, true}
