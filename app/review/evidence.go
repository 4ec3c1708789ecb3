package review

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/account"
	"github.com/laurel-portal/laurel/app/grant"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/slice"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

// Limits on the evidence of one request.
const (
	MaxFiles         = 5
	MaxEvidenceBytes = MaxFiles * upload.MaxBytes
)

// EvidenceRule is the type's own, except that files may always support a correction, or answer an issuer who asked for more.
func (r Request) EvidenceRule(alreadySent int) grant.Evidence {
	answering := r.Type.Evidence == grant.NoEvidence && (r.Waiting || alreadySent > 0)
	if r.Corrects != "" || answering {
		return grant.EvidenceOptional
	}
	return r.Type.Evidence
}

// checkEvidence returns the files that are kept and those that were sent. Their problems go to c.
func checkEvidence(ctx context.Context, c *fault.Check, t grant.Type, kept []upload.File, sent []upload.Input) ([]upload.File, error) {
	files := kept
	switch count := len(kept) + len(sent); {
	case count == 0 && t.Evidence == grant.EvidenceRequired:
		c.Add("evidence", "Attach your evidence, as a PDF or a photo.")
	case count > 0 && t.Evidence == grant.NoEvidence:
		c.Add("evidence", "%s takes no evidence.", t.Label)
	case count > MaxFiles:
		c.Add("evidence", "Attach at most %d files.", MaxFiles)
	default:
		for _, in := range sent {
			file, err := upload.Check(ctx, "evidence", upload.AsEvidence, in)
			if err != nil && fault.As(err) == nil {
				return nil, fmt.Errorf("check evidence: %w", err)
			}
			c.Merge(err)
			files = append(files, file)
		}
	}
	return files, nil
}

// keptEvidence returns copies of files that the requester has sent before for the type, to be attached as if they were sent now.
func keptEvidence(ctx context.Context, tx bun.Tx, r Request, keep []id.File) ([]upload.File, error) {
	if len(keep) == 0 {
		return nil, nil
	}
	if len(keep) > MaxFiles {
		return nil, fault.Field("evidence", "Attach at most %d files.", MaxFiles)
	}
	var files []upload.File
	err := tx.NewSelect().Model(&files).ExcludeColumn("content").Where(`id IN (?) AND id IN (SELECT file_id FROM request_evidence JOIN requests r ON r.id = request_id
		WHERE r.person_id = ? AND r.type_id = ?)`, bun.List(keep), r.PersonID, r.TypeID).Order("id").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("load earlier evidence: %w", err)
	}
	if len(files) != len(slice.Distinct(keep)) {
		return nil, fault.Field("evidence", "A file that you sent before is no longer there. Check the list, and send it again.")
	}
	return slice.Map(files, upload.File.Copy), nil
}

func (s *Service) attach(ctx context.Context, tx bun.Tx, r *Request, files []upload.File) error {
	for _, file := range files {
		if err := upload.Store(ctx, tx, file, r.Org, r.PersonID, r.RequestedAt); err != nil {
			return err
		}
		if _, err := tx.ExecContext(ctx, "INSERT INTO request_evidence (request_id, file_id) VALUES (?, ?)", r.ID, file.ID); err != nil {
			return fmt.Errorf("attach evidence: %w", err)
		}
	}
	r.Files = len(files)
	return nil
}

// Evidence lists a request's files, without their content, to whoever may see the request.
func (s *Service) Evidence(ctx context.Context, by account.Actor, request id.Request) ([]upload.File, error) {
	if _, err := s.Request(ctx, by, request); err != nil {
		return nil, err
	}
	var files []upload.File
	err := s.DB.NewSelect().Model(&files).ExcludeColumn("content").
		Where("id IN (SELECT file_id FROM request_evidence WHERE request_id = ?)", request).Order("id").Scan(ctx)
	if err != nil {
		return nil, fmt.Errorf("list evidence: %w", err)
	}
	return files, nil
}

// EvidenceFile returns a file to the requester and to those who may review the request. Auditors are not among them.
func (s *Service) EvidenceFile(ctx context.Context, by account.Actor, file id.File) (upload.File, error) {
	var r Request
	err := s.DB.NewSelect().Model(&r).Where("org_id = ? AND id = (SELECT request_id FROM request_evidence WHERE file_id = ?)", by.Org.ID, file).Scan(ctx)
	if err != nil {
		return upload.File{}, fault.IfMissing(err, "There is no such file.")
	}
	if r.PersonID != by.Person && !by.MayIssue(r.TypeID) {
		return upload.File{}, fault.Forbidden("Evidence is shown only to the person who sent it and to those who review their request.")
	}
	return upload.Load(ctx, s.DB, upload.Evidence, file)
}
