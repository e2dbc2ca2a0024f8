-- What 1.1.0 left of a load of 7,000 rows that failed in its second batch. FILE stands for the file's path, and the last line for its rows.
CREATE TABLE IF NOT EXISTS "patchbay_positions" (reader text NOT NULL, part text NOT NULL, position text NOT NULL, format integer NOT NULL, PRIMARY KEY (reader, part));
INSERT INTO patchbay_positions VALUES('file','FILE','5000 110899 2cfeb3d7 7a6450be',1);
CREATE TABLE IF NOT EXISTS "t" ("n" INTEGER, "day" TEXT);
WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 5000) INSERT INTO t SELECT n, iif(n = 1, '2026-02-25', '2026-02-03') FROM c;
