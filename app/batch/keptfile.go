package batch

import (
	"context"
	"errors"
	"io"

	"github.com/jackc/pgx/v5"

	"github.com/laurel-portal/laurel/app/platform/fault"
)

// pieceSize is how much of a kept file goes to or from the database at once. The driver holds each piece several times over.
const pieceSize = 4 << 20

// keepFile stores a file with its list. A large object gathers the pieces, and is gone before the transaction ends.
func keepFile(ctx context.Context, tx pgx.Tx, list ListID, content Content) error {
	if kept, ok := content.(keptFile); ok {
		_, err := tx.Exec(ctx, "UPDATE recipient_lists SET content = (SELECT content FROM recipient_lists WHERE id = $1) WHERE id = $2", string(kept.list), string(list))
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
	if _, err := tx.Exec(ctx, "UPDATE recipient_lists SET content = lo_get($1) WHERE id = $2", gathered, string(list)); err != nil {
		return err
	}
	_, err := tx.Exec(ctx, "SELECT lo_unlink($1)", gathered)
	return err
}

// keptFile is the Content that was stored with a list.
type keptFile struct {
	list  ListID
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

func (s *Service) keptFile(ctx context.Context, list ListID) (Content, error) {
	var size *int64
	if err := s.DB.Pool.QueryRow(ctx, "SELECT octet_length(content) FROM recipient_lists WHERE id = $1", string(list)).Scan(&size); err != nil {
		return nil, fault.IfMissing(err, "There is no such source.")
	}
	if size == nil {
		return nil, fault.Conflict("Only the rows of this list are kept, not its file. Upload the file again to read it differently.")
	}
	return keptFile{list: list, size: *size, piece: func(offset int64, length int) (piece []byte, err error) {
		err = s.DB.Pool.QueryRow(ctx, "SELECT substring(content FROM $2 FOR $3) FROM recipient_lists WHERE id = $1", string(list), offset+1, length).Scan(&piece)
		return piece, fault.IfMissing(err, "There is no such source.")
	}}, nil
}
