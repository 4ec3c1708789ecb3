package route

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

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

// BodyAsFile copies the body, which is a file itself, to disk.
func (c *Call) BodyAsFile() (*io.SectionReader, error) {
	file, err := c.temporaryFile()
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(file, c.Request.Body)
	if _, onDisk := errors.AsType[*fs.PathError](err); onDisk {
		return nil, fmt.Errorf("write a temporary file: %w", err)
	}
	if err != nil {
		return nil, unreadable(err, "The body could not be read.")
	}
	return io.NewSectionReader(file, 0, size), nil
}

// temporaryFile lasts as long as the call.
func (c *Call) temporaryFile() (*os.File, error) {
	file, err := os.CreateTemp("", "laurel-upload-")
	if err != nil {
		return nil, fmt.Errorf("make a temporary file: %w", err)
	}
	c.opened = append(c.opened, temporary{file})
	return file, nil
}

type temporary struct{ file *os.File }

func (t temporary) Close() error { return errors.Join(t.file.Close(), os.Remove(t.file.Name())) }

// RemoveUploads closes and deletes the temporary files of a form, once the call is over.
func (c *Call) RemoveUploads() {
	for _, file := range c.opened {
		_ = file.Close() // it was only read
	}
	if c.Request.MultipartForm != nil {
		c.Request.MultipartForm.RemoveAll()
	}
}
