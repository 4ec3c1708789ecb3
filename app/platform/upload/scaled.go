package upload

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"io"

	"golang.org/x/image/draw"

	"github.com/uptrace/bun"

	"github.com/laurel-portal/laurel/app/platform/id"
	"github.com/laurel-portal/laurel/app/platform/picture"
)

// LoadScaled decodes a stored picture, upright and at most side pixels wide and high. The caller has authorised the reader.
func LoadScaled(ctx context.Context, q bun.IDB, purpose Purpose, fileID id.File, side int) (*image.RGBA, error) {
	f, err := Load(ctx, q, purpose, fileID)
	if err != nil {
		return nil, err
	}
	source, err := picture.Inspect(io.NewSectionReader(bytes.NewReader(f.Content), 0, int64(len(f.Content))))
	if err != nil {
		return nil, fmt.Errorf("read a stored picture: %w", err)
	}
	content := f.Content
	if source.LongSide() > side || !source.Upright() {
		release, err := Reserve(ctx, source.Memory(side))
		if err != nil {
			return nil, err
		}
		defer release()
		small, err := source.Redraw(ctx, side)
		if err != nil {
			return nil, fmt.Errorf("scale a stored picture: %w", err)
		}
		content = small.Content
	}
	decoded, _, err := image.Decode(bytes.NewReader(content))
	if err != nil {
		return nil, fmt.Errorf("decode a stored picture: %w", err)
	}
	plain := image.NewRGBA(image.Rectangle{Max: decoded.Bounds().Size()})
	draw.Draw(plain, plain.Rect, decoded, decoded.Bounds().Min, draw.Src)
	return plain, nil
}
