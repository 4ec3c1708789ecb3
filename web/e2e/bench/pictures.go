package main

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"log"
	"math/rand/v2"
	"net/http"
	"net/url"

	"github.com/laurel-portal/laurel/app/platform/upload"
)

// largestPicture has just under upload.MaxPixels.
var largestPicture = image.Rect(0, 0, 12_100, 9_090)

// evidenceCase is a file to send, and the words of the refusal that it should get, if any.
type evidenceCase struct {
	name, refusal string
	encode        func(*bytes.Buffer) error
}

var evidenceCases = []evidenceCase{
	{name: "JPEGs of 110 megapixels", encode: func(file *bytes.Buffer) error {
		photo := image.NewYCbCr(largestPicture, image.YCbCrSubsampleRatio420)
		grain(photo.Y)
		return jpeg.Encode(file, photo, &jpeg.Options{Quality: 75})
	}},
	{name: "grey PNGs of 110 megapixels", encode: func(file *bytes.Buffer) error {
		return png.Encode(file, image.NewGray(largestPicture))
	}},
	{name: "colour PNGs of 36 megapixels", encode: func(file *bytes.Buffer) error {
		return png.Encode(file, image.NewNRGBA(image.Rect(0, 0, 6900, 5200)))
	}},
	{name: "colour PNGs of 110 megapixels, refused", refusal: "too many pixels", encode: func(file *bytes.Buffer) error {
		return png.Encode(file, image.NewNRGBA(largestPicture))
	}},
	{name: "PDFs", encode: func(file *bytes.Buffer) error {
		_, err := file.WriteString("%PDF-1.7\n")
		return err
	}},
}

// grain fills a plane with as much noise as brings a JPEG near the limit on bytes.
func grain(plane []byte) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range plane {
		plane[i] = byte(100 + random.IntN(40))
	}
}

// pictures sends the largest evidence of each kind, three at once, to a new server each time.
func (b *bench) pictures(ctx context.Context) error {
	for _, c := range evidenceCases {
		var file bytes.Buffer
		if err := c.encode(&file); err != nil {
			return fmt.Errorf("encode %s: %w", c.name, err)
		}
		log.Printf("sending %s: %.1f MiB each, padded to the limit", c.name, float64(file.Len())/(1<<20))
		file.Write(make([]byte, max(0, upload.MaxBytes-file.Len())))
		err := b.withNew(ctx, nil, func(s *server, admin *client) error { return b.sendEvidence(ctx, s, admin, c, file.Bytes()) })
		if err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}

func (b *bench) sendEvidence(ctx context.Context, s *server, admin *client, c evidenceCase, file []byte) error {
	var types []string // one for each request, since a person can have only one pending for a type
	for i := range filesAtOnce {
		types = append(types, fmt.Sprint("card_", i))
		err := admin.call(ctx, http.MethodPost, "/admin/credential-types", object{"value": types[i], "label": types[i], "evidence": "required"}, nil)
		if err != nil {
			return err
		}
	}
	return b.atOnce(s, c.name, func(n int) error {
		return expect(admin.sendFile(ctx, "/improvers/credential-requests", url.Values{"credential_type": {types[n]}}, "evidence", file), c.refusal)
	})
}
