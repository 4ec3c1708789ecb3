package db

var MigrateFrom = migrate
