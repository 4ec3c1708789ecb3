package db

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

// SQLSTATE codes.
const (
	connectionClass      = "08"
	restrictViolation    = "23001"
	foreignKeyViolation  = "23503"
	uniqueViolation      = "23505"
	serializationFailure = "40001"
	deadlockDetected     = "40P01"
	undefinedTable       = "42P01"
	tooManyConnections   = "53300"
	adminShutdown        = "57P01"
	crashShutdown        = "57P02"
	cannotConnectNow     = "57P03"
)

func hasCode(err error, codes ...string) bool {
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && slices.Contains(codes, e.Code)
}

// IsMissing reports that a query found no row.
func IsMissing(err error) bool { return errors.Is(err, sql.ErrNoRows) }

// IsUnique reports a breach of the named unique constraint or index, or of any if the name is empty.
func IsUnique(err error, constraint string) bool {
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && e.Code == uniqueViolation && (constraint == "" || e.ConstraintName == constraint)
}

// IsForeignKey reports a reference to a missing row, or the deletion of a row still referred to.
func IsForeignKey(err error) bool { return hasCode(err, foreignKeyViolation, restrictViolation) }

// IsUnavailable reports that the server could not be reached or went away, so trying later may work.
// pgx passes a lost connection on as a plain network error, which other sources of those resemble.
func IsUnavailable(err error) bool {
	if errors.Is(err, context.Canceled) {
		return false
	}
	if _, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		return true
	}
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		return strings.HasPrefix(e.Code, connectionClass) ||
			hasCode(e, tooManyConnections, adminShutdown, crashShutdown, cannotConnectNow)
	}
	_, network := errors.AsType[*net.OpError](err)
	return network || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, driver.ErrBadConn) ||
		errors.Is(err, sql.ErrConnDone) || errors.Is(err, pgconn.ErrConnClosed)
}
