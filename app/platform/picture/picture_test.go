package picture

import (
	"bytes"
	"context"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// Each file in testdata is 64 by 32 pixels, in quarters of red, green, blue and white. All their metadata has the word Sample.
// The sideways ones have orientation 6. The JPEGs are progressive, with restart markers and colour at full resolution.
var endings = []string{".jpg", ".png", ".webp"}

func testdata(t testing.TB, name string) []byte {
	content, err := os.ReadFile("testdata/" + name)
	require.NoError(t, err)
	return content
}

func section(content []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))
}

func inspect(t *testing.T, content []byte) Source {
	source, err := Inspect(section(content))
	require.NoError(t, err)
	return source
}

func decode(t *testing.T, content []byte) image.Image {
	decoded, _, err := image.Decode(bytes.NewReader(content))
	require.NoError(t, err)
	return decoded
}

// corners names the colours at the top left, top right, bottom left and bottom right.
func corners(picture image.Image) (names string) {
	last := picture.Bounds().Max.Sub(image.Pt(1, 1))
	for _, at := range []image.Point{{}, {X: last.X}, {Y: last.Y}, last} {
		r, g, b, _ := picture.At(at.X, at.Y).RGBA()
		names += string("-BG-R--W"[r>>15<<2|g>>15<<1|b>>15])
	}
	return names
}

func TestAllEightOrientationsAreTurnedUpright(t *testing.T) {
	plain := testdata(t, "upright.jpg")
	for i, want := range []string{"RGBW", "GRWB", "WBGR", "BWRG", "RBGW", "BRWG", "WGBR", "GWRB"} {
		o := orientation(i + 1)
		for side, size := range map[int]image.Point{100: {64, 32}, 40: {40, 20}, 16: {16, 8}} {
			drawn, err := inspect(t, stripJPEG(plain, o.exif())).Redraw(t.Context(), side)
			require.NoError(t, err)
			if o >= 5 {
				size.X, size.Y = size.Y, size.X
			}
			require.Equal(t, size, decode(t, drawn.Content).Bounds().Size(), "orientation %d", o)
			require.Equal(t, want, corners(decode(t, drawn.Content)), "orientation %d", o)
		}
	}
}

func TestEachFormatIsRedrawnUprightAndWithoutMetadata(t *testing.T) {
	for _, ending := range endings {
		drawn, err := inspect(t, testdata(t, "sideways"+ending)).Redraw(t.Context(), 100)
		require.NoError(t, err)
		require.Equal(t, "BRWG", corners(decode(t, drawn.Content)), ending)
		require.NotContains(t, string(drawn.Content), "Sample")
		require.True(t, inspect(t, drawn.Content).Upright())
	}
}

func TestStrippingKeepsThePixelsAndTheOrientationAndNothingElse(t *testing.T) {
	for _, ending := range endings {
		for name, want := range map[string]orientation{"upright": upright, "sideways": 6} {
			file := testdata(t, name+ending)
			require.Contains(t, string(file), "Sample")
			stripped, err := inspect(t, append(slices.Clone(file), "Sample video"...)).Strip()
			require.NoError(t, err)
			require.NotContains(t, string(stripped.Content), "Sample", name+ending)
			require.Equal(t, decode(t, file), decode(t, stripped.Content), name+ending)
			require.Equal(t, want, inspect(t, stripped.Content).orientation, name+ending)
		}
	}
}

func TestRedrawingKeepsTransparency(t *testing.T) {
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, image.NewNRGBA(image.Rect(0, 0, 40, 40))))
	drawn, err := inspect(t, file.Bytes()).Redraw(t.Context(), 10)
	require.NoError(t, err)
	_, _, _, alpha := decode(t, drawn.Content).At(5, 5).RGBA()
	require.Zero(t, alpha)
}

func TestRedrawingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := inspect(t, testdata(t, "upright.jpg")).Redraw(ctx, 10)
	require.ErrorIs(t, err, ErrUnreadable)
}

func TestMemoryGoesByHowAJPEGIsEncoded(t *testing.T) {
	baseline := func(picture image.Image) []byte {
		var file bytes.Buffer
		require.NoError(t, jpeg.Encode(&file, picture, nil))
		return file.Bytes()
	}
	square := image.Rect(0, 0, 16, 16)
	require.Equal(t, 1.0, inspect(t, baseline(image.NewGray(square))).jpegBytesPerPixel())
	require.Equal(t, 1.5, inspect(t, baseline(image.NewRGBA(square))).jpegBytesPerPixel())
	require.Equal(t, 15.0, inspect(t, testdata(t, "upright.jpg")).jpegBytesPerPixel())
}

func FuzzStripGivesNoLargerFile(f *testing.F) {
	for _, ending := range endings {
		file := testdata(f, "sideways"+ending)
		for cut := 0; cut < len(file); cut += 37 {
			f.Add(file[:len(file)-cut])
		}
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		source, err := Inspect(section(file))
		if err != nil {
			return
		}
		require.Positive(t, source.Memory(100))
		stripped, err := source.Strip()
		require.NoError(t, err)
		const orientationAndEnd = 64
		require.LessOrEqual(t, len(stripped.Content), len(file)+orientationAndEnd)
	})
}
