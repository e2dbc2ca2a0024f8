CREATE TABLE IF NOT EXISTS "Order" ("kind" TEXT, "id" , "ID_11d3633a" , "price" , "big" , "nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn" TEXT);
INSERT INTO "Order" VALUES('Order',1,2,19.989999999999998436,'123456789012345678901234567890','long');
CREATE TABLE IF NOT EXISTS "order_f5299398" ("kind" TEXT, "id" );
INSERT INTO order_f5299398 VALUES('order',3);
CREATE TABLE IF NOT EXISTS "Refunds" ("id" INTEGER, "kind" TEXT);
INSERT INTO Refunds VALUES(4,'refund');
