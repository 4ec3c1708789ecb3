package certificate

import (
	"context"
	"sync"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/pdf"
	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

const (
	// pictureSide gives 300 dots an inch at the sizes that pictures are printed.
	pictureSide = 480
	maxPictures = 64
)

// pictures keeps those that have been printed, since scaling one takes longer than all the rest. A file's content never changes.
type pictures struct {
	mu   sync.Mutex
	kept map[id.File]*pdf.Picture
}

// get is nil for no file.
func (ps *pictures) get(ctx context.Context, q bun.IDB, fileID id.File) (*pdf.Picture, error) {
	ps.mu.Lock()
	p := ps.kept[fileID]
	ps.mu.Unlock()
	if p != nil || fileID == "" {
		return p, nil
	}
	pixels, err := upload.LoadScaled(ctx, q, upload.Image, fileID, pictureSide)
	if err != nil {
		return nil, err
	}
	p = pdf.NewPicture(pixels)
	p.URL = upload.ImagePath(fileID)
	ps.mu.Lock()
	defer ps.mu.Unlock()
	if ps.kept == nil || len(ps.kept) == maxPictures {
		ps.kept = map[id.File]*pdf.Picture{}
	}
	ps.kept[fileID] = p
	return p, nil
}
