package db

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
)

const (
	// OldestPostgres is the lowest major version that the schema works on.
	OldestPostgres = 15

	// Three processes fit within Postgres's default of 100 connections.
	bunConns    = 20
	nativeConns = 10

	idleTime       = 5 * time.Minute
	connectTimeout = 5 * time.Second
)

// DB is two pools on one database. Both work in UTC.
type DB struct {
	*bun.DB
	// Pool prepares its statements, and connects only when used. It is for hot paths, COPY and LISTEN.
	Pool *pgxpool.Pool

	watch *watch
}

// Open connects and checks the server's version. Its errors never hold the password.
func Open(ctx context.Context, url string) (*DB, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil || url == "" {
		return nil, errors.New("the database URL is malformed: write it as postgres://user:password@host:5432/database")
	}
	conn := config.ConnConfig
	conn.RuntimeParams["timezone"] = "UTC"
	conn.RuntimeParams["jit"] = "off" // compiling takes longer than any of our queries
	if conn.RuntimeParams["application_name"] == "" {
		conn.RuntimeParams["application_name"] = "laurel"
	}
	if conn.ConnectTimeout == 0 {
		conn.ConnectTimeout = connectTimeout
	}
	watch := watchOver(&conn.Config)
	config.MaxConns = nativeConns
	config.MaxConnIdleTime = idleTime
	config.PingTimeout = connectTimeout
	config.AfterConnect = scanInUTC
	pool, err := pgxpool.NewWithConfig(context.WithoutCancel(ctx), config)
	if err != nil {
		return nil, fmt.Errorf("the database URL cannot be used: %w", err)
	}

	d := &DB{DB: openBun(conn.Copy()), Pool: pool, watch: watch}
	if err := d.checkServer(ctx, net.JoinHostPort(conn.Host, strconv.Itoa(int(conn.Port)))); err != nil {
		_ = d.Close() // nothing was written
		return nil, err
	}
	return d, nil
}

func openBun(conn *pgx.ConnConfig) *bun.DB {
	// bun writes values into the SQL text, so a statement cache would only churn. Only Prepared uses it.
	conn.DefaultQueryExecMode = pgx.QueryExecModeExec
	conn.DescriptionCacheCapacity = 0
	pool := sql.OpenDB(connector{stdlib.GetConnector(*conn, stdlib.OptionAfterConnect(scanInUTC))})
	pool.SetMaxOpenConns(bunConns)
	pool.SetMaxIdleConns(bunConns)
	pool.SetConnMaxIdleTime(idleTime)
	return bun.NewDB(pool, pgdialect.New())
}

func scanInUTC(_ context.Context, conn *pgx.Conn) error {
	conn.TypeMap().RegisterType(&pgtype.Type{
		Name: "timestamptz", OID: pgtype.TimestamptzOID, Codec: &pgtype.TimestamptzCodec{ScanLocation: time.UTC},
	})
	return nil
}

func (d *DB) checkServer(ctx context.Context, address string) error {
	var version int
	if err := d.QueryRowContext(ctx, "SELECT current_setting('server_version_num')::int").Scan(&version); err != nil {
		if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
			return fmt.Errorf("the database at %s refused the connection: %s", address, refusal.Message)
		}
		return fmt.Errorf("cannot reach the database at %s: %w", address, rootCause(err))
	}
	if major := version / 10000; major < OldestPostgres {
		return fmt.Errorf("the database at %s runs Postgres %d, and Laurel needs %d or later", address, major, OldestPostgres)
	}
	return nil
}

// rootCause drops pgx's account of every attempt, which runs to several lines.
func rootCause(err error) error {
	for {
		if joined, ok := err.(interface{ Unwrap() []error }); ok {
			all := joined.Unwrap()
			err = all[len(all)-1]
		} else if cause := errors.Unwrap(err); cause != nil {
			err = cause
		} else {
			return err
		}
	}
}

// Close closes both pools.
func (d *DB) Close() error {
	defer d.watch.stop() // last, since closing may have to wait for it
	d.Pool.Close()
	return d.DB.Close()
}
