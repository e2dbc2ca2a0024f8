create table prices (item varchar primary key, cents int);
create table quotes (item varchar);
insert into prices values ('tea', 450);
