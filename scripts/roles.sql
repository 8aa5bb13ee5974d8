-- Run once, by psql, on a new server. The service owns its database and has no other rights.
\getenv password POSTGRES_PASSWORD
CREATE ROLE regledger LOGIN PASSWORD :'password';
CREATE DATABASE regledger OWNER regledger ENCODING 'UTF8' TEMPLATE template0;
-- The service knows that password, so it must not open the superuser, who keeps the local socket.
ALTER ROLE CURRENT_USER PASSWORD NULL;
