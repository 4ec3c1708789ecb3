package backup

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/jackc/pgx/v5"

	"github.com/laurel-portal/laurel/db"
)

// Write saves one snapshot of a database that may be in use. The file appears whole or not at all, for its owner alone to read.
func Write(ctx context.Context, d *db.DB, path string) (m Manifest, err error) {
	if err := mayReplace(path); err != nil {
		return m, err
	}
	temp, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+"-*") // mode 0600
	if err != nil {
		return m, fmt.Errorf("cannot write in %s: %w", filepath.Dir(path), errors.Unwrap(err))
	}
	defer os.Remove(temp.Name())
	err = db.HoldSchema(ctx, d, func(conn *pgx.Conn) error {
		return pgx.BeginTxFunc(ctx, conn, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, func(tx pgx.Tx) error {
			m, err = describe(ctx, tx)
			if err != nil {
				return err
			}
			return stream(ctx, tx, m, temp)
		})
	})
	if err := errors.Join(err, temp.Sync(), temp.Close()); err != nil {
		return m, err
	}
	if err := os.Rename(temp.Name(), path); err != nil {
		return m, err
	}
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		_ = folder.Sync() // makes the new name durable where the system can; Windows cannot
		folder.Close()
	}
	return m, nil
}

// mayReplace lets a backup take the place of an earlier one, but never of another file, such as the master key.
func mayReplace(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if info.Mode().IsRegular() {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		start, err := io.ReadAll(io.LimitReader(file, int64(len(magic))))
		if err != nil {
			return err
		}
		if bytes.HasPrefix([]byte(magic), start) { // a backup, or the empty start of one
			return nil
		}
	}
	return fmt.Errorf("%s exists and is not a Laurel backup: choose another name", path)
}

func describe(ctx context.Context, tx pgx.Tx) (m Manifest, err error) {
	if _, err := tx.Exec(ctx, textSettings); err != nil {
		return m, err
	}
	setUp, err := holds(ctx, tx, "to_regclass('installation') IS NOT NULL")
	if err != nil {
		return m, err
	}
	if !setUp {
		return m, errors.New("there is nothing to back up, since Laurel has never run on this database: check --data-dir and --database-url")
	}
	if err := tx.QueryRow(ctx, "SELECT now(), (SELECT key_check FROM installation)").Scan(&m.CreatedAt, &m.KeyCheck); err != nil {
		return m, err
	}
	m.Migrations, err = texts(ctx, tx, "SELECT name FROM schema_migrations ORDER BY name")
	if err != nil {
		return m, err
	}
	m.Tables, err = listTables(ctx, tx)
	if err != nil {
		return m, err
	}
	for i, t := range m.Tables {
		if err := tx.QueryRow(ctx, "SELECT count(*) FROM "+t.source()).Scan(&m.Tables[i].Rows); err != nil {
			return m, err
		}
	}
	// Sequences stand outside the snapshot, so they are at least as far on as its rows.
	err = tx.QueryRow(ctx, `SELECT coalesce(json_object_agg(sequencename, last_value), '{}') FROM pg_sequences
		WHERE schemaname = current_schema() AND last_value IS NOT NULL AND (sequencename NOT LIKE 'river\_%' OR sequencename = 'river_job_id_seq')`).Scan(&m.Sequences)
	return m, err
}

func stream(ctx context.Context, tx pgx.Tx, m Manifest, file io.Writer) error {
	hash := sha256.New()
	hashed := bufio.NewWriterSize(io.MultiWriter(file, hash), bufferSize)
	hashed.WriteString(header) // Flush reports a failure
	packed, err := gzip.NewWriterLevel(hashed, gzip.BestSpeed)
	if err != nil {
		return err
	}
	if err := json.NewEncoder(packed).Encode(m); err != nil {
		return err
	}
	for _, t := range m.Tables {
		if _, err := tx.Conn().PgConn().CopyTo(ctx, packed, "COPY (SELECT "+t.columnList()+" FROM "+t.source()+") TO STDOUT"); err != nil {
			return fmt.Errorf("cannot copy %s: %w", t.Name, err)
		}
		if _, err := io.WriteString(packed, endOfTable); err != nil {
			return err
		}
	}
	if err := errors.Join(packed.Close(), hashed.Flush()); err != nil {
		return err
	}
	_, err = file.Write(hash.Sum(nil))
	return err
}
