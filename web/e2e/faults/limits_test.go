//go:build linux

package faults

import (
	"bytes"
	endian "encoding/binary"
	"hash/crc32"
	"image"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/db/dbtest"
)

const (
	mebibyte = 1 << 20
	// memoryCap is in MiB.
	memoryCap = 300
	imagePath = offers + "/image-upload"
)

// requireRefused wants a refusal that names the limit.
func (p *process) requireRefused(status int, limit string, a answer) {
	p.t.Helper()
	require.Contains(p.t, p.expect(status, a).body, limit)
}

func padded(text string, size int) string { return text + strings.Repeat(" ", size-len(text)) }

func repeated(item string, count int) string { return strings.Repeat(item+",", count-1) + item }

type spaces struct{}

func (spaces) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte(" "), len(p))), nil }

// flood offers a gibibyte without saying how much is coming, and returns how much of it was taken.
func (p *process) flood(path, contentType string) int64 {
	body := &io.LimitedReader{R: spaces{}, N: 1 << 30}
	reader, writer := io.Pipe()
	done := make(chan struct{})
	go func() {
		defer close(done)
		_, _ = io.Copy(writer, body) // it fails once the server has had enough
		writer.Close()
	}()
	a := p.send("POST", path, contentType, reader, bearer(p.token)...)
	reader.Close()
	<-done
	require.Contains(p.t, []int{413, 0}, a.status, "%s", a) // the connection may close before the answer is read
	return 1<<30 - body.N
}

func TestBodiesAreTakenUpToTheirLimitsAndNoFurther(t *testing.T) {
	t.Parallel()
	p := serve(t, dbtest.URL(t))
	announced := func(path, contentType, body string) answer {
		return p.send("POST", path, contentType, strings.NewReader(body), append(bearer(p.token), "Expect", "100-continue")...)
	}
	const types = "/admin/credential-types"
	p.expect(201, announced(types, jsonType, padded(`{"value":"wide","label":"Wide"}`, mebibyte)))
	p.expect(303, announced("/sign-in/link", formType, padded("email=nobody@example.org&more=", mebibyte)))
	for _, size := range []int{mebibyte + 1, 20 * mebibyte} {
		p.requireRefused(413, "1 MiB", announced(types, jsonType, padded(`{"value":"wider","label":"Wider"}`, size)))
		p.requireRefused(413, "1 MiB", announced("/sign-in/link", formType, padded("email="+admin+"&more=", size)))
	}
	for path, contentType := range map[string]string{types: jsonType, offers: jsonType, "/sign-in": formType} {
		require.Less(t, p.flood(path, contentType), int64(100*mebibyte), path)
	}

	nested := func(value string, depth int) string {
		return `{"value":"` + value + `","label":"` + value + `","more":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + "}"
	}
	p.expect(201, p.api("POST", types, nested("deep", 32)))
	for _, depth := range []int{33, 500_000} {
		p.requireRefused(422, "32 levels", p.api("POST", types, nested("deeper", depth)))
	}
	require.Equal(t, 3, p.count("credential_types"))
	require.Zero(t, p.count("mail_messages"))
	p.requireMemoryUnder(memoryCap)
}

func TestBulkCallsAreTakenUpToTheirLimitsAndNoFurther(t *testing.T) {
	t.Parallel()
	p := serve(t, dbtest.URL(t))
	const item = `{"credentialId":"first_aid"}`
	p.requireRefused(422, "10,000", p.createOffers(repeated(item, 10_001)))
	p.requireRefused(422, "10,000", p.createOffers(repeated("{}", 5_000_000))) // within the limit on bytes
	tooLarge := p.post(offers, padded("{}", 16*mebibyte+1), append(bearer(p.token), "Expect", "100-continue")...)
	p.requireRefused(413, "16 MiB", tooLarge)
	require.Zero(t, p.count("offers"))

	p.expect(200, p.createOffers(padded(repeated(item, 10_000), 16*mebibyte-200)))
	require.Equal(t, 10_000, p.count("offers"))
	p.requireMemoryUnder(memoryCap)
}

// picture is a PNG file of a size, whose header claims the dimensions.
func picture(t *testing.T, width, height uint32, size int) []byte {
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, image.NewGray(image.Rect(0, 0, 1, 1))))
	content := append(file.Bytes(), make([]byte, size-file.Len())...)
	endian.BigEndian.PutUint32(content[16:], width)
	endian.BigEndian.PutUint32(content[20:], height)
	endian.BigEndian.PutUint32(content[29:], crc32.ChecksumIEEE(content[12:29]))
	return content
}

func TestImagesAreTakenUpToTheirLimitsAndNoFurther(t *testing.T) {
	t.Parallel()
	p := serve(t, dbtest.URL(t))
	upload := func(content []byte) answer { return p.upload(imagePath, "image", content, bearer(p.token)...) }
	p.requireRefused(413, "5,242,880", upload(picture(t, 1, 1, 5_242_881)))
	p.requireRefused(413, "MiB", upload(picture(t, 1, 1, 30*mebibyte)))
	p.requireRefused(422, "110 megapixels", upload(picture(t, 11_000, 10_001, 1000)))
	p.requireRefused(422, "110 megapixels", upload(picture(t, 1_000_000, 1_000_000, 1000)))
	p.requireRefused(400, "not a JPEG", upload([]byte("<html>Not a picture</html>")))
	require.Zero(t, p.count("files"))

	p.expect(200, upload(picture(t, 8000, 5000, 5_242_880)))
	require.Equal(t, 1, p.count("files"))
	p.requireMemoryUnder(memoryCap)
}

func TestEvidenceIsTakenUpToItsLimitsAndNoFurther(t *testing.T) {
	t.Parallel()
	p := serve(t, dbtest.URL(t))
	p.expect(200, p.api("PUT", "/admin/credential-types/first_aid", object{"evidence": "required"}))
	const requests = "/improvers/credential-requests"
	ask := func(files ...[]byte) answer {
		return p.uploadAll(requests, "credential_type", "evidence", files, bearer(p.token)...)
	}
	pdf := func(size int) []byte { return []byte(padded("%PDF-1.4", size)) }

	p.requireRefused(413, "26,214,400", ask(pdf(25*mebibyte+1)))
	p.requireRefused(413, "26,214,400", ask(pdf(100), picture(t, 1, 1, 30*mebibyte)))
	p.requireRefused(413, "126 MiB", ask(pdf(127*mebibyte)))
	p.requireRefused(422, "110 megapixels", ask(picture(t, 11_000, 10_001, 1000)))
	p.requireRefused(422, "110 megapixels", ask(picture(t, 1_000_000, 1_000_000, 1000)))
	p.requireRefused(400, "not a PDF", ask([]byte("<html>Not a document</html>")))
	p.requireRefused(400, "at most 5 files", ask(slices.Repeat([][]byte{pdf(100)}, 6)...))
	require.Zero(t, p.count("files")+p.count("requests"))

	p.expect(201, ask(append(slices.Repeat([][]byte{pdf(25 * mebibyte)}, 4), picture(t, 8000, 5000, 5_242_880))...))
	require.Equal(t, 5, p.count("files"))
	require.Equal(t, 4, p.count("files WHERE length(content) = 26214400"))
	p.requireMemoryUnder(memoryCap)
}
