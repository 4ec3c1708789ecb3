package upload

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"

	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/db"
)

// Content is a spreadsheet's bytes, wherever they wait. They are read into memory only when it is their turn.
type Content interface {
	io.ReaderAt
	Size() int64
}

// WaitTurn holds back a large spreadsheet while another is in memory. The caller ends its turn once it has let go of the file.
func WaitTurn(ctx context.Context, file Content) (endTurn func(), err error) {
	// A file is held with its decoded text, and a small workbook can unpack to a great deal of that.
	const timesItsSize, most = 12, 150 << 20
	return Reserve(ctx, min(file.Size()*timesItsSize, most))
}

// Table names one whose rows, by their id, may keep a spreadsheet in the column content.
type Table string

// pieceSize is how much of a file goes to or from the database at once. The driver holds each piece several times over.
const pieceSize = 4 << 20

// Store gives a row its file. A large object gathers the pieces, and is gone before the transaction ends.
func (t Table) Store(ctx context.Context, tx pgx.Tx, row string, content Content) error {
	update := "UPDATE " + string(t) + " SET content = "
	if kept, ok := content.(keptFile); ok { // reading it would take a second connection
		_, err := tx.Exec(ctx, update+"(SELECT content FROM "+string(kept.table)+" WHERE id = $1) WHERE id = $2", kept.row, row)
		return err
	}
	var gathered uint32
	if err := tx.QueryRow(ctx, "SELECT lo_create(0)").Scan(&gathered); err != nil {
		return err
	}
	piece := make([]byte, min(pieceSize, content.Size()))
	for offset := int64(0); offset < content.Size(); offset += pieceSize {
		n, err := content.ReadAt(piece, offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if _, err := tx.Exec(ctx, "SELECT lo_put($1, $2, $3)", gathered, offset, piece[:n]); err != nil {
			return err
		}
	}
	if _, err := tx.Exec(ctx, update+"lo_get($1) WHERE id = $2", gathered, row); err != nil {
		return err
	}
	_, err := tx.Exec(ctx, "SELECT lo_unlink($1)", gathered)
	return err
}

// Open returns a row's file without reading it, or nil if there is none.
func (t Table) Open(ctx context.Context, d *db.DB, row string) (Content, error) {
	var size *int64
	err := d.Pool.QueryRow(ctx, "SELECT max(octet_length(content)) FROM "+string(t)+" WHERE id = $1", row).Scan(&size)
	if err != nil {
		return nil, fmt.Errorf("measure a kept file: %w", err)
	}
	if size == nil {
		return nil, nil
	}
	return keptFile{table: t, row: row, size: *size, piece: func(offset int64, length int) (piece []byte, err error) {
		err = d.Pool.QueryRow(ctx, "SELECT substring(content FROM $2 FOR $3) FROM "+string(t)+" WHERE id = $1", row, offset+1, length).Scan(&piece)
		return piece, fault.IfMissing(err, "The file is no longer kept.")
	}}, nil
}

type keptFile struct {
	table Table
	row   string
	size  int64
	piece func(offset int64, length int) ([]byte, error)
}

func (f keptFile) Size() int64 { return f.size }

func (f keptFile) ReadAt(into []byte, offset int64) (n int, err error) {
	for n < len(into) {
		piece, err := f.piece(offset+int64(n), min(len(into)-n, pieceSize))
		if err != nil {
			return n, err
		}
		if len(piece) == 0 {
			return n, io.EOF
		}
		n += copy(into[n:], piece)
	}
	return n, nil
}
