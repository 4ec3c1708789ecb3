// Package db opens Postgres, runs transactions and keeps the schema current.
//
//	db.go         the two pools
//	tx.go         transactions, run again after a deadlock
//	statement.go  statements that are sent in one batch: Later and Now
//	pipeline.go   the connection that queues them
//	prepared.go   bun queries as prepared statements
//	query.go      small helpers for queries
//	errors.go     what an error from Postgres means
//	watch.go      telling a server that hangs from a long statement
//	migrate.go    applying migrations/
//	schema.go     the lock on the schema, which backups take too
//
//	backup/       the whole database in one file
//	local/        the managed Postgres
//	dbtest/       a database for each test
package db
