package route

import (
	"fmt"
	"io"
)

// File opens the first file sent under a name, once ParseForm has run, without reading it. Its content is nil if there is none.
func (c *Call) File(field string) (name string, content *io.SectionReader, err error) {
	if c.Request.MultipartForm == nil || len(c.Request.MultipartForm.File[field]) == 0 {
		return "", nil, nil
	}
	header := c.Request.MultipartForm.File[field][0]
	file, err := header.Open()
	if err != nil {
		return "", nil, fmt.Errorf("open an uploaded file: %w", err)
	}
	c.opened = append(c.opened, file)
	return header.Filename, io.NewSectionReader(file, 0, header.Size), nil
}

// RemoveUploads closes and deletes the temporary files of a form, once the call is over.
func (c *Call) RemoveUploads() {
	for _, file := range c.opened {
		_ = file.Close() // it was only read
	}
	if c.Request.MultipartForm != nil {
		_ = c.Request.MultipartForm.RemoveAll() // the answer has been given
	}
}
