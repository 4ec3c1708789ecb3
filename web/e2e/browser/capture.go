package browser

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/makiuchi-d/gozxing"
	"github.com/makiuchi-d/gozxing/qrcode"
)

// Screenshot writes the whole page to path as a PNG.
func (p *Page) Screenshot(path string) {
	p.t.Helper()
	// The window grows to fit, so that fixed bars sit at the page's edges and not across its middle.
	width, height := p.width, p.height
	p.Viewport(width, min(Eval[int](p, "document.documentElement.scrollHeight"), 16000))
	image := call(p, page.CaptureScreenshot, page.CaptureScreenshotParams{}).Data
	p.Viewport(width, height)
	p.must("make the screenshot's folder", os.MkdirAll(filepath.Dir(path), 0o755))
	p.must("save the screenshot", os.WriteFile(path, image, 0o644))
}

// PDF prints the page.
func (p *Page) PDF(options ...chromedp.PDFOption) []byte {
	p.t.Helper()
	return run(p, "print", chromedp.PrintToPDF(append(options, chromedp.PDFPrintBackground())...))
}

// ScanQR decodes, from its pixels on screen, the image whose name starts "QR code".
func (p *Page) ScanQR() string {
	p.t.Helper()
	clip := await[page.Viewport](p, "qrCode")
	// The image's frame and rounded corners show the page behind; the code's own border is wider.
	inset := clip.Width * 0.025
	clip.X, clip.Y, clip.Width, clip.Height = clip.X+inset, clip.Y+inset, clip.Width-2*inset, clip.Height-2*inset
	content, err := decodeQR(call(p, page.CaptureScreenshot, page.CaptureScreenshotParams{Clip: &clip}).Data)
	p.must("scan the QR code", err)
	return content
}

func decodeQR(screenshot []byte) (string, error) {
	picture, err := png.Decode(bytes.NewReader(screenshot))
	if err != nil {
		return "", err
	}
	bitmap, err := gozxing.NewBinaryBitmapFromImage(picture)
	if err != nil {
		return "", err
	}
	// Each of gozxing's two ways of finding a code misses a few that the other reads.
	result, err := qrcode.NewQRCodeReader().Decode(bitmap, map[gozxing.DecodeHintType]any{gozxing.DecodeHintType_PURE_BARCODE: true})
	if err != nil {
		result, err = qrcode.NewQRCodeReader().Decode(bitmap, map[gozxing.DecodeHintType]any{gozxing.DecodeHintType_TRY_HARDER: true})
	}
	if err != nil {
		return "", err
	}
	return result.GetText(), nil
}
