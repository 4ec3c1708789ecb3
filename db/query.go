package db

import (
	"database/sql"
	"strings"
)

var likeEscaper = strings.NewReplacer(`\`, `\\`, `%`, `\%`, `_`, `\_`)

// Like escapes text so that LIKE and ILIKE match it literally. The caller adds any wildcards.
func Like(text string) string { return likeEscaper.Replace(text) }

// Changed takes what Exec returns, and reports whether any row was affected.
func Changed(result sql.Result, err error) (bool, error) {
	if err != nil {
		return false, err
	}
	rows, err := result.RowsAffected()
	return rows > 0, err
}
