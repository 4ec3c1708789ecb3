package picture

import (
	"context"
	"image"
	"image/color"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func svg(body string) []byte {
	return []byte(`<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
		xmlns:editor="https://example.org/editor" width="100%" height="100%" viewBox="10 10 20 10">` + body + `</svg>`)
}

func TestAnSVGFillsItsBitmapWithLinesToScale(t *testing.T) {
	drawn, err := DrawSVG(t.Context(), section(svg(`<title>Sample</title><editor:view/><script>alert(1)</script>
		<defs><style>.half{fill:#ff0000}</style><rect id="left" x="10" y="10" width="10" height="10"/></defs>
		<use xlink:href="#left" class="half"/><path d="M20 15H30" stroke="blue" stroke-width="4"/>`)))
	require.NoError(t, err)
	bitmap := decode(t, drawn.Content)
	require.Equal(t, image.Pt(1024, 512), bitmap.Bounds().Size())
	require.Equal(t, color.NRGBA{R: 255, A: 255}, bitmap.At(5, 5))
	require.Equal(t, color.NRGBA{B: 255, A: 255}, bitmap.At(800, 170))
	require.Equal(t, color.NRGBA{}, bitmap.At(800, 140))
}

func TestAnSVGThatWouldBeDrawnWronglyOrSlowlyIsRefused(t *testing.T) {
	const square = `<rect x="10" y="10" width="5" height="5"/>`
	for name, body := range map[string]string{
		"nothing":             ``,
		"text":                square + `<text>Sample</text>`,
		"another file":        square + `<image href="https://example.org/sample.png"/>`,
		"a part of another":   square + `<use href="https://example.org/sample.svg#a"/>`,
		"an entity":           square + `<style>&sample;</style>`,
		"a mask":              square + `<defs><mask id="m">` + square + `</mask></defs>`,
		"a circle of uses":    `<defs><use id="a" href="#a"/></defs><use href="#a"/>`,
		"too many uses":       `<defs><g id="a">` + strings.Repeat(square, 500) + `</g></defs>` + strings.Repeat(`<use href="#a"/>`, 500),
		"too many elements":   strings.Repeat(square, maxSVGTokens),
		"a far point":         `<path d="M10 10L500000 10L10 20Z"/>`,
		"a malformed colour":  `<rect width="5" height="5" fill="hsl(1,,)"/>`,
		"an unclosed element": `<g>` + square,
	} {
		_, err := DrawSVG(t.Context(), section(svg(body)))
		require.ErrorIs(t, err, ErrUnreadable, name)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := DrawSVG(ctx, section(svg(square)))
	require.ErrorIs(t, err, ErrUnreadable, "out of time")
}
