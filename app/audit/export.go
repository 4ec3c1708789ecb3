package audit

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/platform/event"
	"github.com/laurel-portal/laurel/app/sheet"
)

// exportChunk rows are read at a time, so that an export holds neither much memory nor a connection.
const exportChunk = 2000

// Export streams every event that matches as CSV, the newest first.
func (s *Service) Export(ctx context.Context, by account.Actor, f event.Filter, to io.Writer) error {
	f.Limit = exportChunk
	entries, err := s.find(ctx, by, f)
	if err != nil {
		return err
	}
	file := sheet.NewWriter(to)
	err = file.Write(
		"Event", "Time ("+by.Org.TimeZone+")", "Action", "Description", "Done by", "Person", "Credential type", "Detail", "Note",
		"Done by id", "Person id", "Subject id", "Offer id", "Invitation id", "Correlation id",
	)
	if err != nil {
		return fmt.Errorf("write audit export: %w", err)
	}
	for len(entries) > 0 {
		for _, e := range entries {
			if err := file.Write(row(by.Org, e)...); err != nil {
				return fmt.Errorf("write audit export: %w", err)
			}
		}
		f.OlderThan = entries[len(entries)-1].ID
		entries, err = s.find(ctx, by, f)
		if err != nil {
			return err
		}
	}
	return file.Flush()
}

func row(org account.Org, e event.Entry) []string {
	return []string{
		strconv.FormatInt(e.ID, 10), e.At.In(org.Location()).Format(time.DateTime), string(e.Type), e.Type.Label().String(),
		e.Doer().String(), e.PersonName, e.TypeLabel, e.Code, e.Note,
		string(e.Actor), string(e.Person), e.Subject, string(e.Offer), string(e.Invitation), e.Correlation,
	}
}
