CREATE TABLE "Order" ( kind text, id numeric, "ID" numeric, price numeric, big numeric, nnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnnn_52d78e8e text);
CREATE TABLE "Refunds" ( id bigint, kind text);
CREATE TABLE "order" ( kind text, id numeric);
INSERT INTO "Order" VALUES ('Order', 1, 2, 19.99, 123456789012345678901234567890, 'long');
INSERT INTO "Refunds" VALUES (4, 'refund');
INSERT INTO "order" VALUES ('order', 3);
