package artwork_test

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/laurel-portal/laurel/app/artwork"
)

func TestASeedKeepsItsSealAndFiftyTypesGetFifty(t *testing.T) {
	t.Parallel()
	seen := map[string]bool{}
	for n := range 50 {
		seed := fmt.Sprint("type ", n)
		svg := artwork.Of(seed).SVG()
		require.Equal(t, svg, artwork.Of(seed).SVG())
		require.NoError(t, xml.Unmarshal(svg, new(struct{})))
		seen[string(svg)] = true
	}
	require.Len(t, seen, 50)
}

func TestThePNGIsASealOnNothing(t *testing.T) {
	t.Parallel()
	seal := artwork.Of("sample")
	picture, err := png.Decode(bytes.NewReader(seal.PNG()))
	require.NoError(t, err)
	_, _, _, corner := picture.At(0, 0).RGBA()
	require.Zero(t, corner)
	red, _, _, _ := picture.At(200, 200).RGBA()
	require.Equal(t, seal[len(seal)-1].Colour.R, uint8(red>>8))
}
