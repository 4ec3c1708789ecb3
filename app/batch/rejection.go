package batch

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/paging"
	"github.com/laurel-portal/laurel/app/platform/slice"
)

// Code says why a row gets no invitation.
type Code string

const (
	InvalidRow       Code = "INVALID_ROW"
	InvalidRecipient Code = "INVALID_RECIPIENT"
	InvalidClaim     Code = "INVALID_CLAIM"
	Duplicate        Code = "DUPLICATE"
	Forbidden        Code = "FORBIDDEN"
	TargetNotFound   Code = "NOT_FOUND"
	TargetClosed     Code = "CONFLICT"
	Revoked          Code = "CREDENTIAL_REVOKED"
	Suspended        Code = "CREDENTIAL_SUSPENDED"

	// These are skipped: nothing is wrong with the row.
	AlreadyHolds  Code = "ALREADY_HOLDS"
	AlreadyMinted Code = "ALREADY_MINTED"
	HiddenRow     Code = "HIDDEN_ROW"
)

var skips = []Code{AlreadyHolds, AlreadyMinted, HiddenRow}

// Problem is one thing that is wrong with a row. Its column may be empty.
type Problem struct {
	Column  string `json:"column,omitzero"`
	Message string `json:"message"`
}

// Rejection is a row that gets no invitation. Its problems and cells are nil once erased.
type Rejection struct {
	bun.BaseModel `bun:"table:batch_rejections,alias:x"`

	Batch      id.Batch  `bun:"batch_id"`
	Number     int       `bun:"number"`
	SourceItem string    `bun:"source_item_id"`
	Code       Code      `bun:"code"`
	Problems   []Problem `bun:"problems,type:jsonb"`
	Cells      []string  `bun:"cells,array"`
}

// Reason gives all the problems as one text.
func (r Rejection) Reason() string {
	return strings.Join(slice.Map(r.Problems, func(p Problem) string {
		if p.Column == "" {
			return p.Message
		}
		return p.Column + ": " + p.Message
	}), " ")
}

func (b Batch) reject(row Row, code Code, problems ...Problem) *Rejection {
	return &Rejection{Batch: b.ID, Number: row.Number, SourceItem: strconv.Itoa(row.Number), Code: code, Problems: problems, Cells: row.Cells}
}

// reject keeps the cells as the plan reads them, so that the row gives the same when it is mended and uploaded again.
func (r *recipe) reject(row Row, code Code, problems ...Problem) *Rejection {
	if row.Shown != nil {
		shown := row.AsShown().Cells
		for _, f := range slices.Concat(r.fillers, r.factFillers) {
			if f.column >= 0 && !f.takesText() {
				shown[f.column] = row.Cells[f.column]
			}
		}
		row.Cells = shown
	}
	return r.Batch.reject(row, code, problems...)
}

func insertRejections(ctx context.Context, tx bun.Tx, rejections []*Rejection) error {
	for chunk := range slices.Chunk(rejections, chunkSize) {
		if _, err := tx.NewInsert().Model(&chunk).Returning("NULL").Exec(ctx); err != nil {
			return fmt.Errorf("store rejected rows: %w", err)
		}
	}
	return nil
}

// Which picks among the rows that get no invitation.
type Which string

const (
	WithProblems Which = "code NOT IN (?)"
	Skipped      Which = "code IN (?)"
)

// Rejections returns a page of the rows that get no invitation, in the file's order. Those erased are left out.
func (s *Service) Rejections(ctx context.Context, by account.Actor, batch id.Batch, which Which, w paging.Window) (paging.List[Rejection], error) {
	if _, err := readable(ctx, s.DB, by, batch); err != nil {
		return paging.List[Rejection]{}, err
	}
	var rows []Rejection
	query := s.DB.NewSelect().Model(&rows).Where("batch_id = ? AND problems IS NOT NULL", batch).Where(string(which), bun.List(skips))
	return paging.Page(ctx, query.Order("number"), &rows, w)
}
