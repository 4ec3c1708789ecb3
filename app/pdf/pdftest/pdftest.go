// Package pdftest reads PDFs with Poppler, which shares no code with Laurel.
package pdftest

import (
	"bytes"
	"image"
	"image/png"
	"os/exec"
	"strings"
	"testing"
	"unicode"

	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/multi/qrcode"
	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/web/e2e/wallet"
)

// Run gives a file to one of Poppler's programs, which must find no fault with it.
func Run(t testing.TB, file []byte, program string, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		wallet.SkipOrFail(t, "reading a PDF needs poppler-utils")
	}
	var complaints bytes.Buffer
	command := exec.Command(program, args...)
	command.Stdin, command.Stderr = bytes.NewReader(file), &complaints
	out, err := command.Output()
	require.NoError(t, err, complaints.String())
	require.Empty(t, complaints.String())
	return out
}

// Text is what can be copied, on one line.
func Text(t testing.TB, file []byte) string {
	t.Helper()
	text := string(Run(t, file, "pdftotext", "-", "-"))
	return strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Bidi_Control, r) }), " ")
}

// Picture draws the first page.
func Picture(t testing.TB, file []byte) image.Image {
	t.Helper()
	picture, err := png.Decode(bytes.NewReader(Run(t, file, "pdftoppm", "-png", "-r", "200", "-singlefile", "-")))
	require.NoError(t, err)
	return picture
}

// Codes scans the QR codes of the first page.
func Codes(t testing.TB, file []byte) (links []string) {
	t.Helper()
	bitmap, err := gozxing.NewBinaryBitmapFromImage(Picture(t, file))
	require.NoError(t, err)
	found, err := qrcode.NewQRCodeMultiReader().DecodeMultiple(bitmap, map[gozxing.DecodeHintType]any{gozxing.DecodeHintType_TRY_HARDER: true})
	require.NoError(t, err)
	for _, code := range found {
		links = append(links, code.GetText())
	}
	return links
}
