package text

// Cut returns at most the first n characters of text.
func Cut(text string, n int) string {
	for at := range text {
		n--
		if n < 0 {
			return text[:at]
		}
	}
	return text
}

// Shorten is Cut for text that people read: where something is left out, the last of the n characters is an ellipsis.
func Shorten(text string, n int) string {
	if Cut(text, n) == text {
		return text
	}
	return Cut(text, n-1) + "…"
}
