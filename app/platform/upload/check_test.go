package upload_test

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/apptest"
	"github.com/laurel-portal/laurel/app/platform/fault"
	"github.com/laurel-portal/laurel/app/platform/upload"
)

func testdata(t *testing.T, name string) upload.Input {
	return upload.Input{Name: name, Content: apptest.Must(os.ReadFile("testdata/" + name))(t)}
}

func take(t *testing.T, rules upload.Rules, in upload.Input) upload.File {
	return apptest.Must(upload.Check(t.Context(), "file", rules, in))(t)
}

func requireRefused(t *testing.T, rules upload.Rules, in upload.Input, kind fault.Kind, words string) {
	t.Helper()
	_, err := upload.Check(t.Context(), "file", rules, in)
	apptest.RequireFault(t, err, kind)
	require.ErrorContains(t, err, words)
	require.Equal(t, "file", fault.As(err).Fields[0].Field)
}

func decode(t *testing.T, file upload.File) image.Image {
	decoded, format, err := image.Decode(bytes.NewReader(file.Content))
	require.NoError(t, err)
	require.Equal(t, "image/"+format, file.ContentType)
	require.Len(t, file.Content, file.Size)
	return decoded
}

// requirePortrait holds a file to what portrait-with-gps.jpg must become.
func requirePortrait(t *testing.T, file upload.File) {
	t.Helper()
	portrait := decode(t, file)
	require.Equal(t, image.Pt(300, 400), portrait.Bounds().Size())
	_, green, _, _ := portrait.At(150, 5).RGBA()
	require.Less(t, green, uint32(0x1000), "the red band is at the top")
	require.NotContains(t, string(file.Content), "Exif")
	require.NotContains(t, string(file.Content), "ExamplePhone")
}

func TestAPortraitIsUprightAndLosesItsPosition(t *testing.T) {
	for _, rules := range []upload.Rules{upload.AsEvidence, upload.AsImage, upload.AsAPIImage} {
		requirePortrait(t, take(t, rules, testdata(t, "portrait-with-gps.jpg")))
	}
}

func TestFiftyMegapixelsAreScaledDown(t *testing.T) {
	photo := testdata(t, "phone-50mp.jpg")
	require.Equal(t, image.Pt(2560, 1920), decode(t, take(t, upload.AsEvidence, photo)).Bounds().Size())
	require.Equal(t, image.Pt(1600, 1200), decode(t, take(t, upload.AsImage, photo)).Bounds().Size())
}

func noise(width, height int) image.Image {
	picture := image.NewGray(image.Rect(0, 0, width, height))
	_, _ = rand.NewChaCha8([32]byte{}).Read(picture.Pix) // it never fails
	return picture
}

func TestAJPEGOverFiveMegabytesIsTakenExceptByTheOffersAPI(t *testing.T) {
	var photo bytes.Buffer
	require.NoError(t, jpeg.Encode(&photo, noise(3200, 1600), &jpeg.Options{Quality: 100}))
	require.Greater(t, photo.Len(), upload.MaxAPIBytes)
	in := upload.Input{Name: "card.jpg", Content: photo.Bytes()}
	file := take(t, upload.AsEvidence, in)
	require.Equal(t, image.Pt(2560, 1280), decode(t, file).Bounds().Size())
	require.Less(t, file.Size, photo.Len()/2)
	requireRefused(t, upload.AsAPIImage, in, fault.KindTooLarge, "5,242,880")
}

func TestAPhotoSavedAsPNGBecomesAJPEG(t *testing.T) {
	var photo bytes.Buffer
	require.NoError(t, png.Encode(&photo, noise(1700, 600)))
	file := take(t, upload.AsImage, upload.Input{Name: "card.png", Content: photo.Bytes()})
	require.Equal(t, []string{"card.jpeg", "image/jpeg"}, []string{file.Name, file.ContentType})
}

func TestHEICIsRefusedWithWhatToDo(t *testing.T) {
	for _, rules := range []upload.Rules{upload.AsEvidence, upload.AsImage} {
		requireRefused(t, rules, testdata(t, "iphone-photo.heic"), fault.KindInvalid, "iphone-photo.heic is a HEIC photo")
		requireRefused(t, rules, testdata(t, "iphone-photo.heic"), fault.KindInvalid, "export it as a JPEG")
	}
}

func TestAnSVGLogoBecomesABitmap(t *testing.T) {
	logo := testdata(t, "logo.svg")
	file := take(t, upload.AsImage, logo)
	bitmap := decode(t, file)
	require.Equal(t, "logo.png", file.Name)
	require.Equal(t, image.Pt(1024, 1024), bitmap.Bounds().Size())
	require.Equal(t, color.NRGBA{G: 128, B: 128, A: 255}, bitmap.At(512, 512))
	require.Equal(t, color.NRGBA{}, bitmap.At(150, 150))
	requireRefused(t, upload.AsEvidence, logo, fault.KindInvalid, "is not a PDF")
	requireRefused(t, upload.AsAPIImage, logo, fault.KindInvalid, "is not a JPEG")
}

func TestAnEmptyFileIsCalledEmpty(t *testing.T) {
	requireRefused(t, upload.AsEvidence, upload.Input{Name: "card.jpg"}, fault.KindInvalid, "card.jpg is empty.")
}

// claiming is a PNG of one pixel, whose header says that it has more.
func claiming(t *testing.T, pixel image.Image, width, height uint32) upload.Input {
	var file bytes.Buffer
	require.NoError(t, png.Encode(&file, pixel))
	content := file.Bytes()
	binary.BigEndian.PutUint32(content[16:], width)
	binary.BigEndian.PutUint32(content[20:], height)
	binary.BigEndian.PutUint32(content[29:], crc32.ChecksumIEEE(content[12:29]))
	return upload.Input{Name: "card.png", Content: content}
}

func TestAPictureThatCannotBeRedrawnIsTakenOnlyWithinTheAPIsPromise(t *testing.T) {
	one := image.Rect(0, 0, 1, 1)
	requireRefused(t, upload.AsEvidence, claiming(t, image.NewGray(one), 11_000, 10_001), fault.KindOverLimit, "110 megapixels")
	requireRefused(t, upload.AsEvidence, claiming(t, image.NewNRGBA(one), 11_000, 10_000), fault.KindOverLimit, "too many pixels for the way it was saved")
	requireRefused(t, upload.AsEvidence, claiming(t, image.NewGray(one), 8000, 5001), fault.KindInvalid, "is damaged")

	promised := claiming(t, image.NewNRGBA64(one), 8000, 5000)
	require.Equal(t, promised.Content, take(t, upload.AsEvidence, promised).Content)
}
