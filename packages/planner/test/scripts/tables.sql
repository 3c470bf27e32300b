CREATE TEMPORARY VIEW pets AS VALUES (1, 'Rex', 'dog', 30, 10), (2, 'Tom', 'cat', 4, 10), (3, 'Kit', 'cat', 3, 20), (4, 'Bo', NULL, NULL, NULL) AS v(id, name, kind, kilos, home)
CREATE TEMPORARY VIEW homes AS VALUES (10, 'Oslo'), (20, 'Rome'), (30, 'Bern') AS v(home, city)
CREATE TEMPORARY VIEW bags AS VALUES (1, array(5, 6), map('x', 1), named_struct('w', 2, 'inner', named_struct('p', 3, 'q', 4)), array(named_struct('n', 'a', 'v', 1))), (2, array(), map(), NULL, NULL) AS v(id, list, dict, box, items)
CREATE TEMPORARY VIEW visits AS VALUES ('a', TIMESTAMP '2024-03-01 10:00:00'), ('a', TIMESTAMP '2024-03-01 10:05:00'), ('a', TIMESTAMP '2024-03-01 10:21:00'), ('b', TIMESTAMP '2024-03-01 10:08:00'), ('b', NULL) AS v(who, time)
