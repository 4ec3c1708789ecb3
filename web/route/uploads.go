package route

import (
	"fmt"
	"io"

	"github.com/laurel-portal/laurel/app/platform/upload"
)

// Uploads receives the pictures or evidence sent under a name, once ParseForm has run, reading them from where it put them.
// Any after the first most are not read, and come back empty for the caller to count.
func (c *Call) Uploads(name string, rules upload.Rules, most int) ([]upload.Input, error) {
	if c.Request.MultipartForm == nil {
		return nil, nil
	}
	var inputs []upload.Input
	for i, header := range c.Request.MultipartForm.File[name] {
		if i >= most {
			inputs = append(inputs, upload.Input{Name: header.Filename})
			continue
		}
		file, err := header.Open()
		if err != nil {
			return nil, fmt.Errorf("open an uploaded file: %w", err)
		}
		c.opened = append(c.opened, file)
		inputs = append(inputs, upload.Receive(c.Ctx, rules, header.Filename, io.NewSectionReader(file, 0, header.Size)))
	}
	return inputs, nil
}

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
		c.Request.MultipartForm.RemoveAll()
	}
}
